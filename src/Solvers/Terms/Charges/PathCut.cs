using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Van Roy and Wolsey's path inequality, which for lot sizing is the (l, S) inequality. Rows are added up along the columns that feed
/// them, as stock from one period feeds the next. After m rows the sum says that charged inflows z supply at most a demand <c>D(m)</c> and
/// the outflows. An inflow that joins at row m can serve only that much, so <c>Σ (z - D(m)·y) ≤ outflows</c> over any choice of them.
/// </summary>
internal sealed class PathCut(RelaxationProof proof, ChargedProgram program, RowPaths paths)
{
    private const int LongestPath = 30;

    /// <summary>As a share of the demand: a smaller violation is not worth a proof.</summary>
    private const double LeastViolation = 1e-4;

    /// <summary>The cut that the point breaks most, among those whose path ends at this side.</summary>
    public Cut? Of(Side last, double[] point)
    {
        var (steps, joined, excess) = (new List<(Side Sum, int Column, double Rate, double Demand)>(), new HashSet<int>(), 0.0);
        var (length, record) = (0, 0.0);
        foreach (var sum in paths.Upstream(last).Take(LongestPath))
        {
            var (form, known) = (sum.Form, joined.Count);
            var (demand, outflow) = Balance(form, point);
            for (var k = 0; k < form.Count && demand is > 0 and < double.PositiveInfinity; k++)
            {
                var (z, rate) = (form.Columns[k], form.Coefficients[k]);
                if (rate <= 0 || !program.HasIndicator[z] || !joined.Add(z) || rate * point[z] <= demand * point[program.IndicatorOf(z)])
                    continue;
                steps.Add((sum, z, rate, demand));
                excess += (rate * point[z]) - (demand * point[program.IndicatorOf(z)]);
                if (excess - outflow > record + (LeastViolation * demand))
                    (length, record) = (steps.Count, excess - outflow);
            }

            if (joined.Count == known)
                break;
        }

        return length == 0 ? null : Prove(steps[..length]);
    }

    /// <summary>With every column measured from its lower bound: the demand, and the outflow at the point.</summary>
    private (double Demand, double Outflow) Balance(LinearForm sum, double[] point)
    {
        var (lower, outflow) = (program.Polyhedron.Lower, 0.0);
        for (var k = 0; k < sum.Count; k++)
            outflow += sum.Coefficients[k] < 0 ? sum.Coefficients[k] * (lower[sum.Columns[k]] - point[sum.Columns[k]]) : 0;
        return (-sum.At(lower), outflow);
    }

    /// <summary>If the newest inflow is closed, the cut is the one before it. If it is open, the cut follows from its own sum of rows.</summary>
    private Cut? Prove(List<(Side Sum, int Column, double Rate, double Demand)> steps)
    {
        var (whole, cut) = (steps[^1].Sum.Form, (Cut?)null);
        var form = new LinearFormBuilder();
        foreach (var (j, rate) in whole.Columns.Zip(whole.Coefficients))
            form.Add(Math.Min(0, rate), j);
        foreach (var (sum, z, rate, demand) in steps)
        {
            form.Add(rate, z);
            form.Add(-demand, program.IndicatorOf(z));
            var isOpen = LinearForm.Variable(program.IndicatorOf(z));
            if ((cut = proof.Admit(form.Build(), new(sum.Rows, isOpen, (0, double.PositiveInfinity), (1, demand), cut))) is null)
                break;
        }

        return cut;
    }
}
