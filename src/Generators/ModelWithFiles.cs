using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Plm.Generators;

/// <summary>A model and the text of the data files that it names. Equal ones give the same class.</summary>
internal sealed record ModelWithFiles(BoundModel Model, (string Name, string Text)[] Files)
{
    public static ModelWithFiles Of(BoundModel model, ImmutableArray<AdditionalText> candidates, CancellationToken cancellation)
    {
        var (folder, files) = (Path.GetDirectoryName(model.Source.Text.Path) ?? "", new List<(string, string)>());
        foreach (var name in model.Source.DataFiles.Where(name => name != "" && !name.Contains('\0', StringComparison.Ordinal)))
        {
            var path = Path.GetFullPath(Path.Combine(folder, name.Replace('\\', '/')));
            var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
            if (candidates.FirstOrDefault(file => path.Equals(Path.GetFullPath(file.Path), comparison))?.GetText(cancellation) is { } text)
                files.Add((name, text.ToString()));
        }

        return new(model, [.. files]);
    }

    public bool Equals(ModelWithFiles? other) => ReferenceEquals(Model, other?.Model) && Files.SequenceEqual(other.Files);

    public override int GetHashCode() => Files.Length;
}
