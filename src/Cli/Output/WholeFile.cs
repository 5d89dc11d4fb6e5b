namespace Plm.Cli.Output;

/// <summary>Replaces a file only once the new one is complete.</summary>
internal static class WholeFile
{
    public static void Write(string path, Action<TextWriter> write)
    {
        var partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            using (var file = new StreamWriter(partial) { NewLine = "\n" })
                write(file);
            File.Move(partial, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CommandException(
                ExitCode.BadUsage,
                $"{path} cannot be written: {(error is DirectoryNotFoundException ? "its folder does not exist." : error.Message.Replace(partial, path, StringComparison.Ordinal))}"
            );
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }
}
