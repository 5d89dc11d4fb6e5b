namespace Plm.Solvers.Numerics;

/// <summary>A variable of a linear program. It reads as an array index, but no number or row turns into one by accident.</summary>
internal readonly record struct Column(int Index)
{
    public static implicit operator int(Column column) => column.Index;
}

/// <summary>The same for a row.</summary>
internal readonly record struct Row(int Index)
{
    public static implicit operator int(Row row) => row.Index;
}
