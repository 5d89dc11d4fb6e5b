namespace Plm.Dsl.Data;

/// <summary>Rows of cells under headings, whatever the file's format. It is read from top to bottom, as often as needed.</summary>
internal abstract class Table(string file)
{
    /// <summary>What messages call it.</summary>
    public string File => file;

    /// <summary>A table may be named after the parameter that it holds.</summary>
    public virtual string Name => Path.GetFileNameWithoutExtension(file);

    /// <summary>What lies between the cells, in a text file.</summary>
    public virtual char? Separator => null;

    public abstract string[] Headings { get; }

    /// <summary>The headings among the rows round them, in a format that has a grid.</summary>
    public virtual Header? Header => null;

    /// <summary>Titles and notes above and beside the table, which are not read.</summary>
    public virtual IEnumerable<TextRow> Margins => Header?.Margins ?? [];

    /// <summary>Moves to each row in turn, and yields its number. Empty rows are left out.</summary>
    public abstract IEnumerable<int> Rows();

    /// <summary>A cell of the current row, without the spaces round it.</summary>
    public abstract ReadOnlySpan<char> Cell(int column);

    /// <summary>The cell's value, if the format stores it as a number and not as text.</summary>
    public virtual double? StoredNumber(int column) => null;

    /// <summary>Whether the cell holds a formula's failure, such as <c>#N/A</c>.</summary>
    public virtual bool HasFailed(int column) => FormulaFailures.Includes(Cell(column));

    public virtual Location Locate(int row, int column) => new(File, row, column + 1);

    public abstract Location LocateHeading(int column);

    /// <summary>Text copied from a web page brings spaces that have no width.</summary>
    protected static ReadOnlySpan<char> Trimmed(ReadOnlySpan<char> cell) =>
        cell is [> ' ' and < '\u007F', .., > ' ' and < '\u007F']
            ? cell
            : cell.Trim().Trim("\uFEFF\u200B\u200E\u200F\u2060\u202A\u202C\u202D").Trim();
}

/// <summary>A row with its number, as a spreadsheet shows it.</summary>
internal sealed record TextRow(int Number, string[] Cells)
{
    public int Width { get; } = Cells.Count(cell => cell != "");
}
