namespace Plm.Solvers.Model;

/// <summary>How the variables of a smaller problem stand for those of a user's problem, whose others are fixed.</summary>
/// <param name="Problem">The user's.</param>
/// <param name="Columns">The user's number for each variable that is left.</param>
/// <param name="Fixed">A point of the user's, with the values of the others.</param>
internal sealed record Restriction(Problem Problem, int[] Columns, double[] Fixed)
{
    public double[] Expanded(double[] point)
    {
        double[] all = [.. Fixed];
        for (var k = 0; k < Columns.Length; k++)
            all[Columns[k]] = point[k];
        return all;
    }

    public double[] Projected(double[] point) => Array.ConvertAll(Columns, j => point[j]);
}
