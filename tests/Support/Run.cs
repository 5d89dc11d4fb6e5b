using System.Globalization;
using System.Text;
using Plm.Cli;
using Plm.Dsl;
using Plm.Runtime.Solving;
using Plm.Solvers.Model;

namespace Plm.Tests.Support;

/// <summary>Takes a model's text through the interpreted path.</summary>
internal static class Run
{
    public static ModelInput Input(string model, params (string Name, string Text)[] files) =>
        new("model.plm", model) { Data = [.. files.Select(file => new DataFile(file.Name, Encoding.UTF8.GetBytes(file.Text)))] };

    public static ModelInput With(this ModelInput input, params (string Name, string Value)[] settings) =>
        input with
        {
            Settings = settings.ToDictionary(setting => setting.Name, setting => setting.Value),
        };

    public static CheckReport Check(string model, params (string, string)[] files) => Check(Input(model, files));

    public static CheckReport Check(ModelInput input) => new Compilation(input).Check();

    public static BuiltModel Build(string model, params (string, string)[] files) => Build(Input(model, files));

    public static BuiltModel Build(ModelInput input) => new Compilation(input).Build();

    public static Solution Solve(string model, SolveMethod method = SolveMethod.Auto) => Solve(Build(model), method);

    public static Solution Solve(BuiltModel model, SolveMethod method = SolveMethod.Auto, Action<SolveEvent>? watch = null) =>
        Solve(model, new SolveOptions { Method = method }, watch);

    public static Solution Solve(
        BuiltModel model,
        SolveOptions options,
        Action<SolveEvent>? watch = null,
        CancellationToken cancellation = default
    ) => new SolveRun(model, options, cancellation).Solve(watch is null ? null : new Watcher(watch));

    public static async Task<(int Code, string Output, string Error)> Command(params string[] arguments)
    {
        var (output, error) = (new StringWriter { NewLine = "\n" }, new StringWriter { NewLine = "\n" });
        return (
            await Task.Run(() => new CommandLine(new(output, error)).Run(arguments, CancellationToken.None)),
            output.ToString(),
            error.ToString()
        );
    }

    /// <summary>The one error that a wrong model gives.</summary>
    public static Diagnostic Error(ModelInput input) =>
        Assert.Single(Check(input).Diagnostics, diagnostic => diagnostic.Severity == Severity.Error);

    public static string Number(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf") : value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>An affine form in <c>x0, x1, ...</c>, whose constant is its last entry.</summary>
    public static string Affine(IEnumerable<double> form) =>
        form.ToArray() is var all
            ? $"({string.Join(" + ", all.Select((value, j) => j == all.Length - 1 ? Number(value) : $"{Number(value)}*x{j}"))})"
            : "";

    public static void AssertClose(double expected, double? actual, double tolerance = 1e-9, string context = "") =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"Expected {expected}, got {actual}. {context}"
        );

    private sealed class Watcher(Action<SolveEvent> watch) : ISolveObserver
    {
        public void On(in SolveEvent solveEvent) => watch(solveEvent);
    }
}
