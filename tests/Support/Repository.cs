using Plm.Dsl.Binding;

namespace Plm.Tests.Support;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A model with the data files that it names.</summary>
    public static ModelInput Load(string relative)
    {
        var (path, text) = (PathOf(relative), File.ReadAllText(PathOf(relative)));
        return new(path, text)
        {
            Data =
            [
                .. BoundModel
                    .Of(path, text)
                    .Source.DataFiles.Select(name => new DataFile(name, File.ReadAllBytes(Path.Combine(path, "..", name)))),
            ],
        };
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Dsl.sln")) ? folder : FindRoot(Directory.GetParent(folder)!.FullName);
}

/// <summary>A folder that is gone when the test ends.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("plm-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
