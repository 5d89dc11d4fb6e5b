namespace Plm.Dsl.Data;

/// <summary>Rows of text under headings, whatever the file's format. It is read from top to bottom, as often as needed.</summary>
internal abstract class Table(string file)
{
    public string File => file;

    public abstract string[] Headings { get; }

    /// <summary>Moves to each row in turn, and yields its number. Empty rows are left out.</summary>
    public abstract IEnumerable<int> Rows();

    /// <summary>A cell of the current row, without the spaces round it.</summary>
    public abstract ReadOnlySpan<char> Cell(int column);

    /// <summary>Whether a cell that reads as a number could also be another, in the way that this table seems to be written.</summary>
    public virtual bool IsAmbiguous(ReadOnlySpan<char> number) => false;

    public abstract Location Locate(int row, int column);

    public abstract Location LocateHeading(int column);
}
