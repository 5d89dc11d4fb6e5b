namespace Plm.Solvers.Numerics;

/// <summary>Forms are equal here if their coefficients are multiples of each other. Constants do not count.</summary>
internal sealed class ParallelForms : IEqualityComparer<LinearForm>
{
    public static ParallelForms Comparer { get; } = new();

    public bool Equals(LinearForm? x, LinearForm? y) => x is not null && y is not null && x.Count == y.Count && x.MultipleOf(y) is not null;

    public int GetHashCode(LinearForm form)
    {
        var hash = new HashCode();
        foreach (var column in form.Columns)
            hash.Add(column);

        // Single precision hides the rounding of the multiples, and tells most forms over the same columns apart.
        hash.Add(form.IsConstant ? 0 : (float)(form.Coefficients[^1] / form.Coefficients[0]));
        return hash.ToHashCode();
    }
}
