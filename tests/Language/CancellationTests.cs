using System.Text;
using Plm.Dsl;
using Plm.Dsl.Formats;

namespace Plm.Tests.Language;

/// <summary>No clock is used. The checkpoints are counted, and the work between two of them is measured by what it allocates.</summary>
public class CancellationTests
{
    private const int Rows = 20_000;
    private const string Model = """model M; set J; param c[J]; data "t"; var x[J] <= 1; maximize c*x;""";

    private static readonly Dictionary<string, Func<ModelInput>> Inputs = new()
    {
        ["lp"] = () => new("a.lp", $"Maximize\n x\nSubject To\n{Many(k => $" r{k}: x + y{k} <= 1\n")}End"),
        ["lp of one row"] = () => new("a.lp", $"Maximize\n{Many(k => $" + x{k}")}\nEnd"),
        ["mps"] = () => new("a.mps", $"ROWS\n N cost\n{Many(k => $" L r{k}\n")}COLUMNS\n{Many(k => $" x{k} r{k} 1\n")}ENDATA"),
        ["statements"] = () => new("a.plm", $"model M; var x; maximize x subject to {Many(k => $"x <= {k};")}"),
        ["one statement"] = () => new("a.plm", $"model M; var x <= 1; maximize x{Many(k => $" + {k}*x")};"),
        ["csv"] = () => WithTable(Encoding.UTF8.GetBytes($"J,c\n{Many(k => $"m{k},1.5\n")}")),
        ["json rows"] = () => WithTable(Encoding.UTF8.GetBytes($"[{Many(k => $$"""{"J": "m{{k}}", "c": 1},""")}]")),
        ["json object"] = () => WithTable(Encoding.UTF8.GetBytes("{\"c\": {" + Many(k => $"\"m{k}\": 1,") + "}}")),
        ["xlsx"] = () =>
            WithTable(
                Xlsx.Of(
                    new Xlsx.Sheet(
                        "S",
                        [
                            ["J", "c"],
                            .. Enumerable.Range(0, Rows).Select(k => new object[] { $"m{k}", 1 }),
                        ]
                    )
                )
            ),
    };

    public static TheoryData<string> Kinds => [.. Inputs.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Reading_passes_checkpoints_from_its_start_to_its_end(string kind)
    {
        var input = Inputs[kind]();
        Read(IModelFile.Open(input), () => { });
        var (calls, longest, start) = (0, 0L, GC.GetAllocatedBytesForCurrentThread());
        var last = start;
        Read(IModelFile.Open(input), Count);
        Count();
        Assert.True(calls >= Rows, $"{calls} checkpoints");
        Assert.True(longest < (last - start) / 2, $"{longest} of {last - start} bytes without a checkpoint");

        // Nothing on the way may swallow the exception, or take it for damage.
        foreach (var stop in new[] { 1, calls / 3, calls - 1 })
        {
            var seen = 0;
            Assert.Throws<OperationCanceledException>(() =>
                Read(IModelFile.Open(input), () => new CancellationToken(++seen == stop).ThrowIfCancellationRequested())
            );
            Assert.Equal(stop, seen);
        }

        void Count()
        {
            var now = GC.GetAllocatedBytesForCurrentThread();
            (calls, longest, last) = (calls + 1, Math.Max(longest, now - last), now);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_callers_token_stops_the_reading_and_a_later_call_reads_it_all(string kind)
    {
        var (file, cancelled) = (IModelFile.Open(Inputs[kind]()), new CancellationToken(canceled: true));
        Assert.DoesNotContain(
            "Lowering",
            Assert.Throws<OperationCanceledException>(() => file.Build(null, cancelled)).StackTrace,
            StringComparison.Ordinal
        );
        Assert.Throws<OperationCanceledException>(() => file.Check(null, cancelled));
        var built = file.Build();
        Assert.True(kind == "one statement" ? built.Variables.Count == 1 : built.Variables.Count + built.Constraints.Count >= Rows);
    }

    private static void Read(IModelFile file, Action checkpoint) =>
        _ = file is LinearFile linear ? linear.Read(checkpoint) : (object)((Compilation)file).Read(checkpoint);

    private static string Many(Func<int, string> item) => string.Concat(Enumerable.Range(0, Rows).Select(item));

    private static ModelInput WithTable(byte[] content) => new("a.plm", Model) { Data = [new("t", content)] };
}
