namespace Plm.Solvers.Model;

/// <summary>The variables whose values differ from those at the latest pivot, with their new values. Before the first pivot all are zero.</summary>
internal sealed record Changes(int[] Variables, double[] Values);

/// <summary>Collects what a method says of its point between one pivot and the next.</summary>
internal sealed class PointChanges(int variableCount)
{
    private readonly double[] atPivot = new double[variableCount];
    private readonly double[] present = new double[variableCount];
    private readonly bool[] isTouched = new bool[variableCount];
    private readonly List<int> touched = [];

    /// <summary>The point that the pivots so far have led a reader to.</summary>
    public ReadOnlySpan<double> AtPivot => atPivot;

    /// <summary>Anything past the user's variables is passed over.</summary>
    public void Set(int variable, double value)
    {
        if (variable >= present.Length || present[variable] == value || !double.IsFinite(value))
            return;
        present[variable] = value + 0.0;
        if (!isTouched[variable])
            touched.Add(variable);
        isTouched[variable] = true;
    }

    public void Set(ReadOnlySpan<double> point)
    {
        for (var j = 0; j < present.Length; j++)
        {
            if (present[j] != point[j])
                Set(j, point[j]);
        }
    }

    /// <summary>The changes of a pivot that has just been made.</summary>
    public Changes Take()
    {
        foreach (var j in touched)
            isTouched[j] = false;
        touched.RemoveAll(j => present[j] == atPivot[j]);
        touched.Sort();
        var changes = new Changes([.. touched], new double[touched.Count]);
        for (var k = 0; k < touched.Count; k++)
            changes.Values[k] = atPivot[touched[k]] = present[touched[k]];
        touched.Clear();
        return changes;
    }

    /// <summary>How a point differs from the latest pivot's. The next pivot is still told from that one, as readers of pivots alone need.</summary>
    public Changes To(ReadOnlySpan<double> point)
    {
        var (variables, values) = (new List<int>(), new List<double>());
        for (var j = 0; j < atPivot.Length; j++)
        {
            if (point[j] == atPivot[j])
                continue;
            variables.Add(j);
            values.Add(point[j] + 0.0);
        }

        return new([.. variables], [.. values]);
    }
}
