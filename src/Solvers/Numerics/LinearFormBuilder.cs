using System.Runtime.InteropServices;

namespace Plm.Solvers.Numerics;

/// <summary>Collects terms in any order, with repeats, and merges them into a <see cref="LinearForm"/>.</summary>
internal sealed class LinearFormBuilder
{
    private readonly List<int> columns = [];
    private readonly List<double> coefficients = [];
    private bool ascending = true;
    private double constant;
    private double constantMagnitude;

    public void Add(double value)
    {
        constant += value;
        constantMagnitude = Math.Max(constantMagnitude, Math.Abs(value));
    }

    public void Add(double coefficient, int column)
    {
        if (coefficient == 0)
            return;
        ascending &= columns.Count == 0 || columns[^1] < column;
        columns.Add(column);
        coefficients.Add(coefficient);
    }

    public void Add(double factor, LinearForm form)
    {
        if (factor == 0)
            return;
        if (form.Constant != 0)
            Add(factor * form.Constant);
        for (var k = 0; k < form.Count; k++)
            Add(factor * form.Coefficients[k], form.Columns[k]);
    }

    /// <summary>Sums that cancel to within the relative tolerance are zero.</summary>
    public LinearForm Build(double tolerance = Tolerances.Rounding)
    {
        var total = Tolerances.Snap(constant, constantMagnitude, tolerance);
        if (ascending)
            return new([.. columns], [.. coefficients], total);
        var keys = CollectionsMarshal.AsSpan(columns);
        var values = CollectionsMarshal.AsSpan(coefficients);
        keys.Sort(values);
        var count = 0;
        for (var k = 0; k < keys.Length;)
        {
            var (column, sum, magnitude) = (keys[k], 0.0, 0.0);
            for (; k < keys.Length && keys[k] == column; k++)
                (sum, magnitude) = (sum + values[k], Math.Max(magnitude, Math.Abs(values[k])));
            if (Tolerances.Snap(sum, magnitude, tolerance) != 0)
                (keys[count], values[count++]) = (column, sum);
        }

        CollectionsMarshal.SetCount(columns, count);
        CollectionsMarshal.SetCount(coefficients, count);
        ascending = true;
        return new([.. columns], [.. coefficients], total);
    }
}
