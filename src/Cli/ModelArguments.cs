using Plm.Dsl.Binding;
using Plm.Dsl.Data;

namespace Plm.Cli;

/// <summary>What <c>check</c> and <c>solve</c> both take. The command reads the files, so a server never has to.</summary>
internal sealed record ModelArguments(string ModelFile, string[] DataFiles, Dictionary<string, string> Settings, string? Server, bool Json)
{
    /// <exception cref="ModelException">A file cannot be read.</exception>
    public Backend Open()
    {
        var model = BoundModel.Of(ModelFile, TextDecoder.Decode(Read(ModelFile)));

        // A further file must not pass for one of the model's own, whose path starts from another folder.
        var further = DataFiles.Select(path => new DataFile(model.Source.DataFiles.Contains(path) && !Path.IsPathRooted(path) ? $"./{path}" : path, Read(path)));
        var own = model.Source.DataFiles.Where(name => File.Exists(Beside(name))).Select(name => new DataFile(name, Read(Beside(name))));
        var input = new ModelInput(ModelFile, model.Source.Text.Content) { Data = [.. own, .. further], Settings = Settings };
        var files = model.Source.DataFiles.Select(Beside).Concat(DataFiles).Append(ModelFile).Where(File.Exists).Select(Path.GetFullPath).ToHashSet();
        return Server is null ? new LocalBackend(model, input) { Files = files } : new RemoteBackend(model, input, Server) { Files = files };
    }

    private static byte[] Read(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Rule.UnreadableData.Fail(new(path, 1, 1), error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "There is no such file."
                : Directory.Exists(path) ? "This is a folder, not a file."
                : $"The file cannot be read: {error.Message}");
        }
    }

    private string Beside(string name) => Path.Combine(Path.GetDirectoryName(ModelFile) ?? "", name.Replace('\\', '/'));
}
