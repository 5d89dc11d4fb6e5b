namespace Plm.CompilerServices;

/// <summary>A parameter's values by position. They get their cells once the model has built the parameter's sets.</summary>
internal sealed class PositionalValues(string parameter, double[] numbers, int? rows)
{
    private Domain domain = new([]);

    /// <summary>The values, which must be one for each cell.</summary>
    public double[] Fit(Domain cells, InputData data)
    {
        var sets = cells.Factors.SelectMany(set => data.Find(set.Name) is null ? set.Axes : new[] { set });
        if (sets.FirstOrDefault(set => data.HasNoOrder(set.Name)) is { } unordered)
        {
            throw Rule.MissingValue.Fail(
                InputData.Place,
                $"{Text.Code(parameter)} is given by position, so {Text.Code(unordered.Name)} needs its members, in that order."
            );
        }

        if (numbers.Length != cells.Count || (rows is not null && (cells.Factors.Length != 2 || cells.Factors[0].Count != rows)))
        {
            var given = rows is { } height
                ? $"{Text.Count(height, "row")} of {numbers.Length / Math.Max(1, height)}"
                : Text.Count(numbers.Length, "value");
            throw Rule.WrongCount.Fail(
                InputData.Place,
                $"{Text.Code(parameter)} is given {given}, but {Text.List(cells.Factors.Select(set => $"{Text.Code(set.Name)} has {Text.Count(set.Count, "member")}"))}."
            );
        }

        domain = cells;
        return Array.FindIndex(numbers, double.IsNaN) is >= 0 and var cell
            ? throw InputData.NotANumber(cells.NameOf(parameter, cell))
            : numbers;
    }

    /// <summary>The same values with their keys, as a server needs them.</summary>
    public InputColumn AsColumn()
    {
        var column = new InputColumn(
            parameter,
            Array.ConvertAll(domain.Axes, axis => new LabelSet(axis.Name)),
            Array.ConvertAll(domain.Axes, _ => new List<int>()),
            [.. numbers],
            _ => null
        );
        for (var cell = 0; cell < numbers.Length; cell++)
        {
            foreach (var (axis, label) in domain.Labels(cell).Index())
                column.Keys[axis].Add(column.Axes[axis].Add(label));
        }

        return column;
    }
}
