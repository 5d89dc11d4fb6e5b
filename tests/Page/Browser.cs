using Microsoft.Playwright;
using Plm.Tests.Service;

namespace Plm.Tests.Page;

/// <summary>The system's Chromium, started once for all the tests of a class.</summary>
public sealed class Browser : IAsyncLifetime
{
    private static readonly string[] Quiet =
    [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--no-first-run",
        "--no-proxy-server",
    ];

    private IPlaywright? driver;
    private IBrowser? chromium;

    public static string? Executable { get; } =
        Environment.GetEnvironmentVariable("PLM_CHROMIUM")
        ?? NeedsProgramAttribute.Find("chromium")
        ?? NeedsProgramAttribute.Find("google-chrome");

    public async Task InitializeAsync()
    {
        if (Executable is null)
            return;
        Assertions.SetDefaultExpectTimeout(60_000);
        driver = await Playwright.CreateAsync();
        chromium = await driver.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Executable,
                Args = Quiet,
                Timeout = 120_000,
            }
        );
    }

    public async Task DisposeAsync()
    {
        if (chromium is not null)
            await chromium.CloseAsync();
        driver?.Dispose();
    }

    /// <summary>The locale has decimal commas, which must change nothing.</summary>
    internal async Task<Tab> OpenAsync(Uri address, int width = 1360, ColorScheme scheme = ColorScheme.Light)
    {
        var page = await chromium!.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 900 },
                ColorScheme = scheme,
                Locale = "de-DE",
            }
        );
        page.SetDefaultTimeout(60_000);
        var tab = new Tab(page, address);
        await page.GotoAsync(address.ToString());
        await tab.CheckedAsync();
        return tab;
    }
}

/// <summary>One visit to the page. It fails if a script throws, or if anything is asked of another server.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly List<string> faults = [];

    public Tab(IPage page, Uri address)
    {
        Page = page;
        page.PageError += (_, error) => faults.Add(error);
        page.Console += (_, message) =>
            faults.AddRange(
                message.Type == "error" && !message.Text.Contains("status of 4", StringComparison.Ordinal) ? [message.Text] : []
            );
        page.Request += (_, request) =>
            faults.AddRange(request.Url.Contains(address.Authority, StringComparison.Ordinal) ? [] : [request.Url]);
        page.Dialog += async (_, dialog) => await dialog.AcceptAsync();
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    public ILocatorAssertions Expect(string selector) => Assertions.Expect(this[selector]);

    public Task CheckedAsync() => Expect("#verdict").ToHaveAttributeAsync("aria-busy", "false");

    public async Task TypeAsync(string model)
    {
        await this["#source"].FillAsync(model);
        await CheckedAsync();
    }

    public async Task OpenExampleAsync(string name)
    {
        await this["#example"].SelectOptionAsync(name);
        await Expect("#model-name").ToHaveTextAsync($"{name}.plm");
        await CheckedAsync();
    }

    public async Task SolveAsync(string title = "Optimal")
    {
        await this["#solve"].ClickAsync();
        await Expect("#outcome-title").ToHaveTextAsync(title);
    }

    public async Task DropAsync(string name, byte[] content)
    {
        var transfer = await Page.EvaluateHandleAsync(
            "([name, bytes]) => { const t = new DataTransfer(); t.items.add(new File([Uint8Array.from(atob(bytes), c => c.charCodeAt(0))], name)); return t; }",
            new[] { name, Convert.ToBase64String(content) }
        );
        await this["#source"].DispatchEventAsync("drop", new { dataTransfer = transfer });
        await Expect("#inputs").ToContainTextAsync(name);
        await CheckedAsync();
    }

    public async Task<string> DownloadAsync(string button) =>
        await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(() => this[button].ClickAsync())).PathAsync());

    /// <summary>The box of each shape that is drawn, in pixels. A plot may be drawn again at any frame, so they are found and measured in one step.</summary>
    public async Task<List<Box>> BoxesAsync(string selector) =>
        [
            .. (
                await Page.EvaluateAsync<double[][]>(
                    "selector => [...document.querySelectorAll(selector)].map(shape => shape.getBBox()).map(box => [box.x, box.y, box.width, box.height])",
                    selector
                )
            )
                .Select(box => new Box(box[0], box[1], box[2], box[3]))
                .Where(box => box.Width + box.Height > 0),
        ];

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}

internal sealed record Box(double Left, double Top, double Width, double Height);

public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Executable is null ? "Chromium is not on the PATH, and PLM_CHROMIUM does not name it." : null;
}
