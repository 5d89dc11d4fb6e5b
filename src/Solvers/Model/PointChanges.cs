namespace Plm.Solvers.Model;

/// <summary>The variables whose values differ from those at the pivot before, with their new values. Before the first pivot all are zero.</summary>
internal sealed record Changes(int[] Variables, double[] Values);

/// <summary>Collects what a method says of its point between one pivot and the next.</summary>
internal sealed class PointChanges(int variableCount)
{
    private readonly double[] last = new double[variableCount];
    private readonly SortedSet<int> changed = [];

    /// <summary>Anything past the user's variables is passed over.</summary>
    public void Set(int variable, double value)
    {
        if (variable >= last.Length || last[variable] == value || !double.IsFinite(value))
            return;
        last[variable] = value + 0.0;
        changed.Add(variable);
    }

    public void Set(ReadOnlySpan<double> point)
    {
        for (var j = 0; j < last.Length; j++)
            Set(j, point[j]);
    }

    public Changes Take()
    {
        var changes = new Changes([.. changed], [.. changed.Select(j => last[j])]);
        changed.Clear();
        return changes;
    }
}
