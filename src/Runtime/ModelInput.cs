namespace Plm;

/// <summary>A model as text, with all its data. Nothing is read from disk.</summary>
/// <param name="Path">The name that diagnostics give the model's file.</param>
/// <param name="Text">The model.</param>
public sealed record ModelInput(string Path, string Text)
{
    /// <summary>The files that the model's <c>data</c> statements name, under those names, and any further ones.</summary>
    public IReadOnlyList<DataFile> Data { get; init; } = [];

    /// <summary>Values for parameters or their cells, such as <c>q</c> or <c>cost[north]</c>. They win over the files.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = new Dictionary<string, string>();
}

/// <summary>The contents of a CSV, TSV, JSON or .xlsx file.</summary>
/// <param name="Name">The name. The content decides the format.</param>
/// <param name="Content">The bytes, as saved.</param>
public sealed record DataFile(string Name, ReadOnlyMemory<byte> Content);
