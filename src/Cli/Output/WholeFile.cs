namespace Plm.Cli.Output;

/// <summary>Replaces a file only once the new one is complete.</summary>
internal static class WholeFile
{
    /// <summary>Refuses a path that cannot take an output, before any work is spent on it.</summary>
    public static void RequireWritable(string option, string path, IReadOnlySet<string> inputs)
    {
        if (path.Length == 0)
            throw Usage.Wrong($"{option} needs a file's name.");
        if (
            inputs.Any(input =>
                Target(input)
                    .Equals(Target(path), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            throw Usage.Wrong($"{option} would overwrite {path}, which is an input.");
        }

        if (Directory.Exists(path))
            throw Unwritable(path, "it is a folder.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw Unwritable(path, "its folder does not exist.");
    }

    public static void WriteText(string path, Action<TextWriter> write) =>
        Write(
            path,
            stream =>
            {
                using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
                write(text);
            }
        );

    /// <summary>A file that is replaced keeps its permissions, and a link keeps pointing to it.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = Target(path);
        var partial = Path.Combine(Path.GetDirectoryName(target) ?? "", $".plm-{Path.GetRandomFileName()}.partial");
        try
        {
            using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(partial, File.GetUnixFileMode(target));
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(path, error.Message.Replace(partial, path, StringComparison.Ordinal));
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    private static CommandException Unwritable(string path, string cause) => Usage.Wrong($"{path} cannot be written: {cause}");

    private static string Target(string path)
    {
        try
        {
            return new FileInfo(path) is { LinkTarget: not null } link
                ? link.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? link.FullName
                : Path.GetFullPath(path);
        }
        catch (IOException error)
        {
            throw Unwritable(path, error.Message);
        }
    }
}
