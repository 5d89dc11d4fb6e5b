using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>A parameter's values. A cell is NaN until data, a default or a formula fills it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Parameter : ModelArray
{
    private readonly double[] values;
    private readonly List<InputColumn> columns;

    internal Parameter(ProblemBuilder model, string name, Domain domain, int place, List<InputColumn> columns)
        : base(model, name, domain, place)
    {
        (values, this.columns) = (Solvers.Algebra.Dense.Filled(domain.Count, double.NaN), columns);
        var suppliers = new int[columns.Count == 0 ? 0 : values.Length];
        for (var k = 0; k < columns.Count; k++)
            Load(k, suppliers);
    }

    public double this[int cell]
    {
        get => double.IsInfinity(values[cell]) ? Infinite(cell) : values[cell];
        set
        {
            values[cell] = Model.Math.HasFailed || double.IsNaN(value) ? throw Model.Math.Failure(Text.Code(NameOf(cell)), Place) : value;
            KeepCause(cell, double.IsFinite(value));
        }
    }

    public bool IsMissing(int cell) => double.IsNaN(values[cell]);

    /// <summary>Fills the missing cells from a list of the given shape.</summary>
    public void Fill(ReadOnlySpan<double> list, int at, params ReadOnlySpan<int> shape)
    {
        IndexSet[] sets = Domain.Factors;
        for (var k = 0; k < sets.Length; k++)
        {
            if (shape[k] != sets[k].Count)
            {
                throw Rule.WrongCount.Fail(
                    Model.Locate(at),
                    $"This list has {Text.Count(shape[k], "value")} for {Text.Code(sets[k].Name)}, which has {Text.Count(sets[k].Count, "member")}."
                );
            }
        }

        for (var cell = 0; cell < values.Length; cell++)
            this[cell] = IsMissing(cell) ? list[cell] : values[cell];
    }

    public void RequireAll()
    {
        if (Array.FindIndex(values, double.IsNaN) is not (>= 0 and var cell))
            return;
        var others = values.Count(double.IsNaN) - 1;
        throw Rule.MissingValue.Fail(
            SourceOf(cell) ?? Model.Locate(Place),
            $"{Text.Code(NameOf(cell))} has no value"
                + (others == 0 ? "" : $", nor {(others == 1 ? "has" : "have")} {Text.Count(others, "other cell")}")
                + ". Add it to the data, or give the parameter a `default`"
                + (Domain.Factors.Length > 1 ? ", or index it by a set declared `within` its sets." : ".")
                + OriginOf(cell)
        );
    }

    /// <summary>Checks one limit of one cell. The relation is written as in the model.</summary>
    public void Require(int cell, string relation, double limit)
    {
        if (Model.Math.HasFailed)
            throw Model.Math.Failure($"A limit of {Text.Code(NameOf(cell))}", Place);
        Model.Math.Infinities.Take();
        var value = values[cell];
        if (!(relation[0] == '<' ? value < limit : value > limit) && !(relation.Length == 2 && value == limit))
        {
            throw Rule.OutsideLimit.Fail(
                SourceOf(cell) ?? Model.Locate(Place),
                $"{Text.Code(NameOf(cell))} is {Text.Exact(value)}, but it must be {relation} {Text.Exact(limit)}."
            );
        }
    }

    /// <summary>The place in the data that has the cell's row, for the column that has the last word.</summary>
    internal Location? SourceOf(int cell)
    {
        foreach (var column in Enumerable.Reverse(columns))
        {
            var cellOf = CellFinder(column);
            var rows = Enumerable
                .Range(0, column.Values.Count)
                .Where(row => column.Values[row].Equals(values[cell]) && cellOf(row) == cell);
            if (rows.Take(1).ToList() is [var found])
                return column.Locate(found);
        }

        return null;
    }

    private double Infinite(int cell)
    {
        Model.Math.Infinities.NoteRead(CauseOf(cell) ?? new(this, cell, values[cell]));
        return values[cell];
    }

    /// <summary>A cell is often missing because another table has misspelt one of its members.</summary>
    private string OriginOf(int cell)
    {
        foreach (var (set, label) in Domain.Axes.Zip(Domain.Labels(cell)))
        {
            if (Model.FirstMention(set, label) is { } place && !columns.Exists(column => column.RowOf(set, label) >= 0))
                return $" {Text.Code(label)} comes from line {place.Line} of {place.File}.{Text.DidYouMean(label, set.Labels)}";
        }

        return "";
    }

    private Func<int, int> CellFinder(InputColumn column)
    {
        var (maps, members) = (Array.ConvertAll(Domain.Axes, Model.PositionsOfData), new int[Domain.Axes.Length]);
        var only = Domain.Factors is [TupleSet tuples] ? tuples : null;
        return row =>
        {
            for (var axis = 0; axis < members.Length; axis++)
                members[axis] = maps[axis] is { } map ? map[column.Keys[axis][row]] : column.Keys[axis][row];

            // A table's rows are usually its set's tuples, in order.
            return only is not null && row < only.Count && only.Tuple(row).SequenceEqual(members) ? row : Domain.Find(members);
        };
    }

    /// <summary>Columns come in order of rank. A higher rank replaces a lower one, and equal ranks must agree.</summary>
    private void Load(int index, int[] suppliers)
    {
        var column = columns[index];
        var cellOf = CellFinder(column);
        for (var row = 0; row < column.Values.Count; row++)
        {
            var value = column.Values[row];
            if (double.IsNaN(value))
                continue;
            var cell = cellOf(row);
            if (cell < 0)
            {
                var name = Domain.NameOf(Name, column.Axes.Select((axis, k) => axis.Label(column.Keys[k][row])));
                throw Rule.NotAMember.Fail(
                    column.Locate(row) ?? Model.Locate(Place),
                    $"{Text.Code(name)} is given a value, but the parameter has no such cell."
                );
            }

            if (
                !IsMissing(cell)
                && columns[suppliers[cell]].Rank == column.Rank
                && (values[cell] != value || (suppliers[cell] == index && !column.MayRepeat))
            )
            {
                var earlier = SourceOf(cell) is { } first
                    ? $" It is {Text.Exact(values[cell])} on line {first.Line} of {first.File}."
                    : $" It is also {Text.Exact(values[cell])}.";
                throw Rule.ConflictingData.Fail(
                    column.Locate(row) ?? Model.Locate(Place),
                    $"{Text.Code(NameOf(cell))} is given twice, here as {Text.Exact(value)}.{earlier}"
                );
            }

            (values[cell], suppliers[cell]) = (value, index);
        }
    }
}
