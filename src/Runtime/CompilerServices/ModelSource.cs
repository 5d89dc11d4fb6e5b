using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>A model's text, and the places in it that errors point to. A place is an index into the pairs of start and length.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModelSource(string name, ModelClass modelClass, string path, string text, int[] places, string[] dataFiles)
{
    internal string Name => name;

    internal ModelClass Class => modelClass;

    internal SourceText Text { get; } = new(path, text);

    internal int[] Places => places;

    internal string[] DataFiles => dataFiles;

    internal Location Locate(int place) => Text.Locate(Span(place));

    internal int LineOf(int place) => Text.LineOf(Span(place).Start);

    internal string Excerpt(int place) => Text.Excerpt(Span(place));

    private TextSpan Span(int place) => new(places[2 * place], places[(2 * place) + 1]);
}
