using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using DocumentFormat.OpenXml.Packaging;
using Plm.Cli;
using Plm.Cli.Output;
using Plm.Tests.Service;
using Row = DocumentFormat.OpenXml.Spreadsheet.Row;
using Sheet = DocumentFormat.OpenXml.Spreadsheet.Sheet;

namespace Plm.Tests.Command;

public sealed class OutputTests(RunningServer server) : IClassFixture<RunningServer>, IDisposable
{
    private const string Flows = """
        model Flows; set value = {a, "b,c"}; set T = -1..0;
        var f[value, value] >= 1; var s[T] >= 2; var z >= 0;
        minimize sum f + sum s + 3*z
        subject to need: z >= 0.5;
        """;

    private static readonly string[] Hostile = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", " =A1", "a;=1", "x\"\n=y", "＝1", "007", "é\u0007"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Classes => [.. Enum.GetValues<ModelClass>().Select(Runtime.Reporting.Text.Spelling)];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_csv_file_has_one_column_for_each_index() =>
        Assert.Equal(
            """
            variable,value_,value_2,T,value
            f,a,a,,1
            f,a,"b,c",,1
            f,"b,c",a,,1
            f,"b,c","b,c",,1
            s,,,-1,2
            s,,,0,2
            z,,,,0.5

            """,
            Encoding.UTF8.GetString(await Saved("out.csv", scratch.Write("m.plm", Flows)))
        );

    [Fact]
    public async Task Json_and_a_workbook_hold_the_same_three_tables()
    {
        var model = scratch.Write("m.plm", Flows);
        var json = JsonNode.Parse(await Saved("out.json", model, "--ranges"))!.AsObject();
        Assert.Equal(["summary", "variables", "constraints"], json.Select(table => table.Key));
        Assert.Equal(
            ["status", "objective", "bound", "gap", "method", "pivots", "message"],
            json["summary"]![0]!.AsObject().Select(cell => cell.Key)
        );
        Assert.Equal(9.5, (double)json["summary"]![0]!["objective"]!);
        Assert.Equal(
            """{"variable":"s","value_":null,"value_2":null,"T":"-1","value":2,"reduced_cost":1}""",
            json["variables"]![4]!.ToJsonString()
        );
        Assert.Equal(
            """[{"constraint":"need","dual":3,"allowed_decrease":0.5,"allowed_increase":null}]""",
            json["constraints"]!.ToJsonString()
        );
        var sheets = Sheets(await Saved("out.xlsx", model, "--ranges"));
        Assert.Equal(json.Select(table => table.Key), sheets.Keys);
        foreach (var (name, table) in json)
        {
            var rows = table!.AsArray().Select(row => row!.AsObject()).ToList();
            Assert.Equal(rows[0].Select(cell => cell.Key), sheets[name][0]);
            Assert.Equal(rows.Select(row => row.Select(cell => cell.Value?.ToString() ?? "")), sheets[name].Skip(1));
        }
    }

    [Fact]
    public async Task Each_member_has_its_status_even_without_a_solution_and_a_server_gives_the_same_file()
    {
        var model = scratch.Write(
            "m.plm",
            "model M; set K = {low, high}; param k in K; param need[K] = [1, 9]; var x[K] >= 0, <= 2; minimize sum x subject to x[k] >= need[k];"
        );
        foreach (var where in new string[][] { [], ["--server", server.Address] })
        {
            Assert.Equal(3, (await Run.Command(["solve", model, "--each", "k", "--output", scratch.PathOf("out.csv"), .. where])).Code);
            Assert.Equal(
                ["k,status,objective,variable,K,value", "low,optimal,1,x,low,1", "low,optimal,1,x,high,0", "high,infeasible,,,,"],
                File.ReadAllLines(scratch.PathOf("out.csv"))
            );
            File.Delete(scratch.PathOf("out.csv"));
        }
    }

    [Fact]
    public async Task A_label_never_becomes_a_formula()
    {
        scratch.Write(
            "j.json",
            new JsonObject { ["J"] = new JsonArray([.. Hostile.Select(label => JsonValue.Create(label))]) }.ToJsonString()
        );
        var model = scratch.Write("m.plm", "model M; set J; data \"j.json\"; var x[J] >= 1; minimize sum x;");
        Assert.Equal(
            "\uFEFFvariable,J,value\nx,'=1+1,1\nx,'+cmd,1\nx,'-2+3,1\nx,'@SUM(A1),1\nx,' =A1,1\nx,\"a;'=1\",1\nx,\"x\"\"\n'=y\",1\nx,'＝1,1\nx,007,1\nx,é\u0007,1\n",
            Encoding.UTF8.GetString(await Saved("out.csv", model))
        );
        var book = await Saved("out.xlsx", model);
        Assert.Equal(
            [.. Hostile[..4], .. Hostile[5..^1], "é\\u0007"],
            Sheets(book)["variables"].Skip(1).Select(row => row[1]).Where(label => label.Trim() != "=A1")
        );
        using var zip = new ZipArchive(new MemoryStream(book));
        Assert.All(zip.Entries, part => Assert.DoesNotContain("<f>", new StreamReader(part.Open()).ReadToEnd(), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("model M; var x >= 1, <= 0; maximize x;", 3)]
    [InlineData("model M; var x; maximize y;", 1)]
    public async Task Without_a_solution_the_old_file_stays(string model, int code)
    {
        var path = scratch.Write("out.csv", "old");
        Assert.Equal(code, (await Run.Command("solve", scratch.Write("m.plm", model), "--output", path)).Code);
        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    public void A_write_that_fails_half_way_leaves_the_old_file_and_nothing_else()
    {
        var path = scratch.Write("out.csv", "old");
        var failure = Assert.Throws<CommandException>(() => WholeFile.Write(path, file =>
            {
                file.Write(new byte[1 << 20]);
                throw new IOException("No space left.");
            }));
        Assert.EndsWith("out.csv cannot be written: No space left.", failure.Message, StringComparison.Ordinal);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Theory]
    [InlineData("j.csv", "is an input")]
    [InlineData("out.txt", ".csv, .json or .xlsx")]
    [InlineData("nowhere/out.csv", "folder does not exist")]
    public async Task A_wrong_output_is_refused_before_the_solve(string name, string mention)
    {
        scratch.Write("j.csv", "J\na");
        var model = scratch.Write("m.plm", "model M; set J; data \"j.csv\"; var x[J] >= 1; minimize sum x;");
        var (code, output, error) = await Run.Command("solve", model, "--output", scratch.PathOf(name));
        Assert.Equal((2, ""), (code, output));
        Assert.Contains(mention, error, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Classes))]
    public async Task A_new_model_of_each_class_solves_and_overwrites_nothing(string modelClass)
    {
        var (folder, model) = (scratch.PathOf("2030 ward-plan"), scratch.PathOf("2030 ward-plan/2030 ward-plan.plm"));
        Assert.Equal(0, (await Run.Command("new", modelClass, folder)).Code);
        var (code, output, error) = await Run.Command("solve", model);
        Assert.Equal((0, ""), (code, error));
        Assert.StartsWith($"Plan2030WardPlan ({modelClass}): proven", output, StringComparison.Ordinal);
        File.WriteAllText(model, "mine");
        Assert.Equal((2, "mine"), ((await Run.Command("new", modelClass, folder)).Code, File.ReadAllText(model)));
    }

    private static OrderedDictionary<string, List<string[]>> Sheets(byte[] book)
    {
        using var document = SpreadsheetDocument.Open(new MemoryStream(book), isEditable: false);
        var (whole, sheets) = (document.WorkbookPart!, new OrderedDictionary<string, List<string[]>>());
        foreach (var sheet in whole.Workbook!.Descendants<Sheet>())
        {
            var rows = ((WorksheetPart)whole.GetPartById(sheet.Id!)).Worksheet!.Descendants<Row>();
            sheets[sheet.Name!] = [.. rows.Select(row => row.Select(cell => cell.InnerText).ToArray())];
        }

        return sheets;
    }

    private async Task<byte[]> Saved(string name, params string[] arguments)
    {
        var (code, _, error) = await Run.Command(["solve", .. arguments, "--output", scratch.PathOf(name)]);
        Assert.Equal((0, ""), (code, error));
        return await File.ReadAllBytesAsync(scratch.PathOf(name));
    }
}
