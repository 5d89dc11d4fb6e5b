using System.Diagnostics;
using Plm.Dsl.Data;
using Plm.Runtime.Solving;
using Plm.Solvers;

namespace Plm.Dsl.Formats;

/// <summary>A linear program in MPS or CPLEX LP format, which its name's extension tells apart.</summary>
internal sealed class LinearFile(ModelInput input) : IModelFile
{
    public static bool IsMps(string path) => HasExtension(path, ".mps");

    public static bool Takes(string path) => IsMps(path) || HasExtension(path, ".lp");

    public static string NameOf(string path) => InputLoader.FileName(path).Split('.')[0];

    public CheckReport Check(TimeSpan? timeLimit = null, CancellationToken cancellation = default)
    {
        try
        {
            return Build(null, cancellation).CheckWithSubject(new Budget(timeLimit, cancellation));
        }
        catch (ModelException refusal)
        {
            return refusal.Report;
        }
    }

    public BuiltModel Build((string Parameter, string Member)? choice = null, CancellationToken cancellation = default)
    {
        if (input.Data.Count > 0 || input.Settings.Count > 0 || choice is not null)
            throw HasNoInputs();
        var model = Read(Checkpoint.Of(cancellation));
        return FarLimits.Doubt(model, cancellation) is { } doubt ? model with { Warnings = [.. model.Warnings, doubt] } : model;
    }

    public BuiltModel Read(Action checkpoint)
    {
        var (start, source) = (Stopwatch.GetTimestamp(), new SourceText(input.Path, input.Text));
        return (IsMps(input.Path) ? MpsReader.Read(source, checkpoint) : LpReader.Read(source, checkpoint)).Build(
            NameOf(input.Path),
            Stopwatch.GetElapsedTime(start)
        );
    }

    public List<string> MembersOf(string parameter) => throw HasNoInputs();

    private static bool HasExtension(string path, string extension) =>
        path.EndsWith(extension, StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(extension + ".gz", StringComparison.OrdinalIgnoreCase);

    private ModelException HasNoInputs() =>
        Rule.BadSetting.Fail(new(input.Path, 1, 1), "An MPS or LP file has no parameters, so it takes no data and no settings.");
}
