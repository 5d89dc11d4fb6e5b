using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Plm.Runtime.Reporting;
using Plm.Tests.Service;

namespace Plm.Tests.Page;

public sealed partial class PageTests(Browser browser, RunningServer server) : IClassFixture<Browser>, IClassFixture<RunningServer>
{
    /// <summary>Its search goes on for far longer than a test waits.</summary>
    private const string Endless = """
        model Endless : fixed_charge; set I = 1..30; set J = 1..30;
        param k[i in I, j in J] = 200 + 100*sqrt(i*j) - 40*abs(i - j) + 50*log(i + 3*j)^2;
        var x[I, J] >= 0;
        minimize sum(i in I, j in J) (x[i, j] + (k[i, j] + 900)*used(x[i, j]))
        subject to give[i in I]: sum(j in J) x[i, j] <= 20 + 3*sqrt(i); take[j in J]: sum(i in I) x[i, j] >= 18 + 4*log(j);
        """;

    [BrowserFact]
    public async Task Every_example_solves_to_the_optimum_that_the_library_finds()
    {
        await using var tab = await Open();
        foreach (var path in Directory.GetFiles(Repository.PathOf("examples"), "*.plm", SearchOption.AllDirectories).Order())
        {
            var (name, input) = (Path.GetFileNameWithoutExtension(path), Repository.Load(path));
            var expected = Run.Solve(Run.Build(name == "efficiency" ? input.With(("target", "Harbour")) : input));
            await tab.OpenExampleAsync(name);
            await tab.Expect("#verdict-title").ToContainTextAsync("Proven");
            await tab.SolveAsync();
            await tab.Expect("#figures dd >> nth=0").ToHaveTextAsync(Text.Number(expected.Objective!.Value, 10));
            await tab.Expect("#pivot-table table").ToHaveAttributeAsync("aria-rowcount", $"{expected.Pivots + 1}");
        }

        Assert.Equal(
            Enum.GetValues<SolveMethod>().Select(Text.Spelling).Order(),
            (await tab["#method option"].AllTextContentsAsync()).Order()
        );
    }

    [BrowserFact]
    public async Task Typing_colours_the_model_and_marks_its_mistakes()
    {
        await using var tab = await Open();
        await tab.TypeAsync(
            $"model M; # {string.Join(' ', Enumerable.Repeat("a long note", 30))}\nparam price = 3;\nvar x <= 1;\nmaximize prise*x;"
        );
        await tab.Expect("#lines .storage").ToHaveTextAsync(["model", "param", "var"]);
        await tab.Expect("#lines .error").ToHaveTextAsync("prise");
        await tab.Expect("#diagnostics").ToContainTextAsync("Did you mean price?");
        Assert.True(await tab["#source"].EvaluateAsync<bool>("box => box.scrollHeight <= box.clientHeight"));
        await tab["#diagnostics button"].ClickAsync();
        await tab.Page.Keyboard.TypeAsync("price");
        await tab.Expect("#verdict-title").ToContainTextAsync("Proven");
        await tab.Expect("#diagnostics li, #lines .error").ToHaveCountAsync(0);
        await tab.Page.ReloadAsync();
        await tab.Expect("#lines").ToContainTextAsync("maximize price*x;");
        Assert.EndsWith("maximize price*x;", await tab.DownloadAsync("#save"), StringComparison.Ordinal);
    }

    [BrowserFact]
    public async Task A_refusal_shows_its_bump_however_small()
    {
        await using var tab = await Open();
        await tab.OpenExampleAsync("fees");
        await tab.Expect("#verdict-title").ToContainTextAsync("bump");
        await tab.Expect("#witness-plot .strong").ToHaveTextAsync(["A: 3", "2.85", "B: 4.5"]);
        await tab.TypeAsync("model M; var x >= 1, <= 400; maximize x + 1.1/x;");
        await tab.Expect("#witness-caption").ToContainTextAsync("only the part");
        Assert.InRange(Assert.Single(await tab.BoxesAsync("#witness-plot .bump")).Height, 15, 250);
        await tab.TypeAsync("model M; var x >= 0, <= 3; maximize 1/(x - 1);");
        await tab.Expect("#witness-plot").ToContainTextAsync("denominator");
        await tab.SolveAsync("Not solved");
    }

    [BrowserFact]
    public async Task The_path_runs_along_the_polygon_and_the_slider_steps_through_it()
    {
        await using var tab = await Open();
        await tab.SolveAsync();
        await tab.Expect("#plane-plot .strong").ToHaveTextAsync("(28, 18)");
        var corners = Corner()
            .Matches(await tab["#plane-plot .region"].GetAttributeAsync("d") ?? "")
            .Select(match =>
                match.Value.Split(' ').Select(part => double.Parse(part, System.Globalization.CultureInfo.InvariantCulture)).ToArray()
            )
            .ToList();
        var path = (await tab.BoxesAsync("#plane-plot circle.warning"))
            .Select(dot => new[] { dot.Left + (dot.Width / 2), dot.Top + (dot.Height / 2) })
            .ToArray();
        Assert.Equal((6, 4), (corners.Count, path.Length));
        Assert.All(path, point => Assert.Contains(corners, corner => double.Hypot(corner[0] - point[0], corner[1] - point[1]) < 0.2));
        Assert.InRange(await tab["#plane-plot path.level"].CountAsync(), 5, 12);
        await tab["#step"].PressAsync("Home");
        await tab.Expect("#step-text")
            .ToHaveTextAsync("Pivot 1 of 3: tables moves by 15, until showroom reaches its limit. The objective is 15.");
        await tab.Expect("#plane-plot circle").ToHaveCountAsync(2);
        await tab["#pivot-table"].PressAsync("ArrowDown");
        await tab.Expect("#pivot-table [aria-current=true] td").ToHaveTextAsync(["2", "2", "chairs", "timber", "8", "20.964912"]);
    }

    [BrowserFact]
    public async Task A_long_solve_is_live_keeps_few_rows_and_can_be_cancelled()
    {
        await using var tab = await Open();
        await tab.TypeAsync(Endless);
        await tab["#seconds"].FillAsync("600");
        await tab["#solve"].ClickAsync();
        await tab.Page.WaitForFunctionAsync("() => document.getElementById('step').max > 100000", null, new() { Timeout = 240_000 });
        await tab.Expect("#legend").ToContainTextAsync("Bound");
        await tab["#cancel"].ClickAsync();
        await tab.Expect("#outcome-title").ToHaveTextAsync("Cancelled");
        await RunningServer.Eventually(() => server.Workers.Working == 0);
        await tab["#pivot-table"].EvaluateAsync("table => table.scrollTop = 0");
        await tab.Expect("#pivot-table tbody td >> nth=0").ToHaveTextAsync("1");
        await tab["#step"].FillAsync("54321");
        await tab.Expect("#pivot-table [aria-current=true] td >> nth=0").ToHaveTextAsync("54,321");
        await tab["#pivot-table"].EvaluateAsync("table => table.scrollTop = table.scrollHeight");
        await tab.Expect("#pivot-table tbody tr >> nth=-1")
            .ToHaveAttributeAsync("aria-rowindex", (await tab["#pivot-table table"].GetAttributeAsync("aria-rowcount"))!);
        Assert.InRange(await tab["body *"].CountAsync(), 100, 1000);
        Assert.InRange((await tab["#chart"].InnerHTMLAsync()).Length, 1000, 200_000);
    }

    [BrowserFact]
    public async Task Dropped_data_is_solved_and_its_labels_stay_text()
    {
        const string Label = "<img src=x onerror=alert(1)>;=1";
        await using var tab = await Open();
        await tab.DropAsync(
            "mine.plm",
            [
                .. Encoding.Unicode.GetPreamble(),
                .. Encoding.Unicode.GetBytes("model M; set J; param c[J]; var x[J] ≥ 0, ≤ c; maximize sum x;"),
            ]
        );
        await tab.Expect("#verdict-title").ToHaveTextAsync("Proven");
        await tab.SolveAsync("Not solved");
        await tab.Expect("#diagnostics").ToContainTextAsync("c has no value");
        await tab.DropAsync("<b>c.csv", Encoding.UTF8.GetBytes("J,c\na,<i>"));
        await tab.Expect("#diagnostics").ToContainTextAsync("<b>c.csv, row 2, column 2:c needs a number, but this is <i>.");
        await tab.DropAsync("<b>c.xlsx", Xlsx.Of(new Xlsx.Sheet("S", ["J", "c"], [Label, 10], ["a", 2.5], ["b", 30])));
        await tab.SolveAsync();
        await tab.Expect("main :is(img, b, i)").ToHaveCountAsync(0);
        await tab["#result-table th button >> nth=1"].PressAsync("Enter");
        await tab.Expect("#result-table td:first-child").ToHaveTextAsync(["x[a]", $"x[{Label}]", "x[b]"]);
        await tab["#result-table th button >> nth=1"].PressAsync("Enter");
        await tab.Expect("#result-table th >> nth=1").ToHaveAttributeAsync("aria-sort", "descending");
        Assert.Equal(
            "variable,value,reduced_cost\nx[b],30,1\n\"x[<img src=x onerror=alert(1)>;'=1]\",10,1\nx[a],2.5,1\n",
            await tab.DownloadAsync("#download")
        );
        await tab["#settings"].FillAsync("c[a]=7");
        await tab.Expect("#stale").ToBeVisibleAsync();
        await tab.Page.Keyboard.PressAsync("Control+Enter");
        await tab.Expect("#figures dd >> nth=0").ToHaveTextAsync("47");
    }

    [BrowserFact]
    public async Task The_plane_is_right_far_from_the_origin_and_beside_a_pole()
    {
        await using var tab = await Open();
        await tab.TypeAsync("model M; var x >= 100000, <= 100001; var y >= 0, <= 1; maximize 2*x + y subject to x + y <= 100001.5;");
        await tab.SolveAsync();
        await tab.Expect("#plane-plot .strong").ToHaveTextAsync("(100001, 0.5)");

        // Every level that is drawn is below 10, so none is at x < 0.1.
        await tab.TypeAsync("model M; var x >= 0, <= 2; var y >= 0, <= 1; maximize (y + 1)/x;");
        await tab.SolveAsync("Unbounded");
        await tab.Expect("#plane-caption").ToContainTextAsync("ray");
        var (region, levels) = (Assert.Single(await tab.BoxesAsync("#plane-plot .region")), await tab.BoxesAsync("#plane-plot path.level"));
        Assert.InRange(Assert.Single(await tab.BoxesAsync("#plane-plot .ray")).Width, 10, region.Width + 1);
        Assert.NotEmpty(levels);
        Assert.All(levels, level => Assert.True(level.Left > region.Left + (0.04 * region.Width)));
    }

    [BrowserFact]
    public async Task Nothing_of_an_earlier_model_or_choice_stays()
    {
        await using var tab = await Open();
        await tab["#method"].SelectOptionAsync("METHOD_SWIFT_2");
        await tab.SolveAsync("Not solved");
        await tab["#method"].SelectOptionAsync("METHOD_AUTO");
        await tab.Expect("#outcome").ToBeHiddenAsync();
        await tab.Expect("#diagnostics li").ToHaveCountAsync(0);
        await tab.SolveAsync();
        await tab["#source"].PressAsync("Control+A");
        await tab["#source"].PressAsync("Delete");
        await tab.Expect("#stale").ToBeVisibleAsync();
        await tab["#source"].PressAsync("Control+Z");
        await tab.Expect("#stale").ToBeHiddenAsync();
        await tab["#source"].PressAsync("Delete");
        await tab.DropAsync("next.plm", "model Next; var x <= 1; maximize x;"u8.ToArray());
        await tab.Expect("#outcome").ToBeHiddenAsync();
        await tab["#source"].PressAsync("Control+Z");
        await tab.Expect("#source").ToHaveValueAsync("model Next; var x <= 1; maximize x;");
    }

    [BrowserFact]
    public async Task A_conflict_leads_to_its_line()
    {
        await using var tab = await Open();
        await tab.TypeAsync("model M; var x;\nmaximize x subject to\nlow: x <= 1;\nhigh: x >= 2;");
        await tab.SolveAsync("Infeasible");
        await tab["#conflict button >> text=high"].ClickAsync();
        Assert.Equal("high: x >= 2;", await tab["#source"].EvaluateAsync<string>("box => box.value.slice(box.selectionStart)"));
    }

    [BrowserFact]
    public async Task A_search_shows_its_nodes_and_gap_and_a_conflict_its_wholeness()
    {
        const string Start = """
            {"started":{"method":"METHOD_BRANCH_AND_BOUND","variables":["a","b"],"constraints":[]}}
            {"incumbent":{"value":98,"pivots":"0","nodes":"7"}}
            {"bound":{"value":100,"pivots":"0","nodes":"1234"}}

            """;
        const string Result = """
            {"result":{"status":"STATUS_INFEASIBLE","message":"","variables":[],"duals":[],"ray":[],"reducedCosts":[],"nodes":"2000","solveSeconds":1,"conflict":[{"name":"a","kind":"CONFLICT_KIND_WHOLE","line":1}]}}

            """;
        await using var tab = await Open();
        await tab.TypeAsync("model M; var a integer >= 0, <= 123456789012; var b binary; maximize a + b;");
        await tab.Expect("#plane-caption").ToContainTextAsync("continuous relaxation");
        await tab.SolveAsync();
        await tab.Expect("#result-table tbody td >> nth=1").ToHaveTextAsync("123456789012");

        // A stream that breaks off keeps the figures of a search at work.
        var stream = Start;
        await tab.Page.RouteAsync("**/v1/solve", route => route.FulfillAsync(new() { Body = stream }));
        await tab.SolveAsync("Not solved");
        await tab.Expect("#figures div").ToContainTextAsync(["Objective98", "Bound100", "Gap2%", "Nodes1,234"]);
        stream += Result;
        await tab.SolveAsync("Infeasible");
        await tab.Expect("#conflict li").ToHaveTextAsync(["The wholeness of a, on line 1"]);
        await tab.Expect("#figures").ToContainTextAsync("Nodes2,000");
    }

    [BrowserFact]
    public async Task A_long_conflict_is_summed_up_and_can_be_saved_whole()
    {
        await using var tab = await Open();
        await tab.TypeAsync(
            """
            model M; set D = {"<b>a", "b"}; set P = 1..1500;
            var x[D, P] >= 1;
            minimize sum x subject to
            cap: sum x <= 10;
            """
        );
        await tab.SolveAsync("Infeasible");
        await tab.Expect("#conflict li")
            .ToHaveTextAsync(["cap, on line 4", "3,000 lower bounds of x, on line 2: x[<b>a,1], x[<b>a,2], x[<b>a,3] and 2,997 more"]);
        await tab["#result-table th button >> text=Line"].PressAsync("Enter");
        var rows = (await tab.DownloadAsync("#download")).TrimEnd().Split('\n');
        Assert.Equal(
            (3002, "name,kind,line", "\"x[<b>a,1]\",lower bound,2", "cap,constraint,4"),
            (rows.Length, rows[0], rows[1], rows[^1])
        );
    }

    [BrowserFact]
    public async Task A_last_step_that_is_no_pivot_is_explained_and_drawn()
    {
        await using var tab = await Open();
        await tab.OpenExampleAsync("hospital");
        await tab.SolveAsync();
        await tab.Expect("#move-text").ToContainTextAsync(new Regex(@"objective to 3164537\.\d+\. The pivots only give a start"));
        await tab.Expect("#legend").ToContainTextAsync("no pivot");

        // The optimum is inside an edge, where no pivot ends.
        await tab.TypeAsync(
            "model M : ratio_sum; var x >= 1, <= 4; var y >= 1, <= 4; minimize x + 3*y/x subject to x + 2*y >= 5; x - y <= 2;"
        );
        await tab.SolveAsync();
        await tab.Expect("#plane-caption").ToContainTextAsync("no pivot");
        Assert.Single(await tab.BoxesAsync("#plane-plot .move"));
        await tab.OpenExampleAsync("workshop");
        await tab.SolveAsync();
        await tab.Expect("#plane-plot .strong").ToHaveTextAsync("(28, 18)");
        await tab.Expect("#move-text").ToBeHiddenAsync();
    }

    [BrowserFact]
    public async Task It_fits_a_phone_in_either_theme_and_the_keyboard_reaches_every_control()
    {
        const string Brightness = "() => Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])";
        await using var tab = await browser.OpenAsync(server.Json.BaseAddress!, width: 360, ColorScheme.Dark);
        await tab.SolveAsync();
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("() => document.documentElement.scrollWidth"));
        Assert.InRange(await tab.Page.EvaluateAsync<int>(Brightness), 0, 40);
        await tab["#theme"].PressAsync("Space");
        Assert.InRange(await tab.Page.EvaluateAsync<int>(Brightness), 220, 255);
        var controls = await tab[":is(button, input, select, textarea, [tabindex]):visible"].AllAsync();
        await controls[0].FocusAsync();
        foreach (var control in controls)
        {
            await Assertions.Expect(control).ToBeFocusedAsync();
            await Assertions.Expect(control).ToHaveAccessibleNameAsync(Word());
            await tab.Page.Keyboard.PressAsync("Tab");
        }
    }

    [BrowserFact]
    public async Task A_server_with_a_token_asks_for_it()
    {
        await using var guarded = await RunningServer.StartAsync(new() { Token = "sixteen-characters" });
        await using var tab = await browser.OpenAsync(guarded.Json.BaseAddress!);
        await tab.Expect("#verdict-title").ToHaveTextAsync("Not checked");
        await tab["#token"].FillAsync("sixteen-characters");
        await tab["#token"].PressAsync("Enter");
        await tab.Expect("#access").ToBeHiddenAsync();
        await tab.SolveAsync();
    }

    [GeneratedRegex(@"[0-9.]+ [0-9.]+")]
    private static partial Regex Corner();

    [GeneratedRegex(@"\w\w")]
    private static partial Regex Word();

    private Task<Tab> Open() => browser.OpenAsync(server.Json.BaseAddress!);
}
