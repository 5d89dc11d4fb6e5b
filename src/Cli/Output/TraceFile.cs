namespace Plm.Cli.Output;

/// <summary>The file of <c>--trace</c>. It is opened at the first event, so a model that is refused leaves an earlier trace alone.</summary>
internal sealed class TraceFile : IDisposable
{
    private readonly string path;
    private StreamWriter? writer;

    public TraceFile(string path, IReadOnlySet<string> inputs) => WholeFile.RequireWritable("--trace", this.path = path, inputs);

    public void Write(SolveUpdate update, IReadOnlyDictionary<string, string> settings)
    {
        try
        {
            writer ??= new(path) { NewLine = "\n" };
            if (update is SolveFinished { Move: { } move })
                writer.WriteLine(JsonLines.OfEvent(move));
            writer.WriteLine(JsonLines.OfEvent(update, settings));
            if (update is SolveFinished)
                writer.Flush();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException(ExitCode.BadUsage, $"The trace cannot be written to {path}: {error.Message}");
        }
    }

    public void Dispose()
    {
        try
        {
            writer?.Dispose();
        }
        catch (IOException)
        {
            // Every result has been flushed, or its failure reported.
        }
    }
}
