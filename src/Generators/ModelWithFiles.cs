using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Plm.Generators;

/// <summary>A model and the data files that it names. Equal ones give the same class.</summary>
internal sealed record ModelWithFiles(BoundModel Model, DataFile[] Files)
{
    public static ModelWithFiles Of(BoundModel model, ImmutableArray<AdditionalText> candidates, CancellationToken cancellation)
    {
        var (folder, files) = (Path.GetDirectoryName(model.Source.Text.Path) ?? "", new List<DataFile>());
        foreach (var name in model.Source.DataFiles.Where(name => name != "" && !name.Contains('\0', StringComparison.Ordinal)))
        {
            var path = Path.GetFullPath(Path.Combine(folder, name.Replace('\\', '/')));
            var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
            var found = candidates.FirstOrDefault(file => path.Equals(Path.GetFullPath(file.Path), comparison));
            if (found is not null && SavedFile.Read(found, cancellation) is { } content)
                files.Add(new(name, content));
        }

        return new(model, [.. files]);
    }

    public bool Equals(ModelWithFiles? other) =>
        ReferenceEquals(Model, other?.Model)
        && Files.Length == other.Files.Length
        && Files
            .Zip(other.Files)
            .All(pair => pair.First.Name == pair.Second.Name && pair.First.Content.Span.SequenceEqual(pair.Second.Content.Span));

    public override int GetHashCode() => Files.Length;
}
