using System.IO.Compression;
using Plm.Dsl.Binding;
using Plm.Dsl.Data;
using Plm.Dsl.Formats;

namespace Plm.Cli;

/// <summary>What every verb that reads a model takes. The command reads the files, so a server never has to.</summary>
internal sealed record ModelArguments(string ModelFile, string[] DataFiles, Dictionary<string, string> Settings, string? Server, bool Json)
{
    private const int LargestUnzipped = 1000 << 20;

    /// <exception cref="ModelException">A file cannot be read.</exception>
    public Backend Open()
    {
        var text = TextDecoder.Decode(Read(ModelFile) is var bytes && bytes is [0x1F, 0x8B, ..] ? Unzipped(bytes) : bytes);
        var model = LinearFile.Takes(ModelFile) ? null : BoundModel.Of(ModelFile, text);
        var named = model?.Source.DataFiles ?? [];

        // A further file must not pass for one of the model's own, whose path starts from another folder.
        var further = DataFiles.Select(path => new DataFile(
            named.Contains(path) && !Path.IsPathRooted(path) ? $"./{path}" : path,
            Read(path)
        ));
        var own = named.Where(name => File.Exists(Beside(name))).Select(name => new DataFile(name, Read(Beside(name))));
        var input = new ModelInput(ModelFile, text) { Data = [.. own, .. further], Settings = Settings };
        var files = named.Select(Beside).Concat(DataFiles).Append(ModelFile).Where(File.Exists).Select(Path.GetFullPath).ToHashSet();
        return Server is null
            ? new LocalBackend(model, input) { Files = files }
            : new RemoteBackend(model, input, Server) { Files = files };
    }

    private static byte[] Read(string path)
    {
        try
        {
            return SharedFile.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Rule.UnreadableData.Fail(
                new(path, 1, 1),
                error is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "There is no such file."
                    : Directory.Exists(path) ? "This is a folder, not a file."
                    : $"The file cannot be read: {error.Message}"
            );
        }
    }

    private byte[] Unzipped(byte[] bytes)
    {
        try
        {
            using var zipped = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            var (plain, buffer) = (new MemoryStream(), new byte[1 << 16]);
            for (int count; (count = zipped.Read(buffer)) > 0 && plain.Length <= LargestUnzipped;)
                plain.Write(buffer, 0, count);
            return plain.Length <= LargestUnzipped
                ? plain.ToArray()
                : throw Rule.TooLarge.Fail(new(ModelFile, 1, 1), $"Unzipped, the file is larger than {LargestUnzipped >> 20} MB.");
        }
        catch (InvalidDataException)
        {
            throw Rule.UnreadableData.Fail(new(ModelFile, 1, 1), "The file starts as gzip does, but it is damaged.");
        }
    }

    private string Beside(string name) => Path.Combine(Path.GetDirectoryName(ModelFile) ?? "", name.Replace('\\', '/'));
}
