using Plm.Solvers.Simplex;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Bounds on the columns that some optimal point keeps, which stand in for the big M that the user never gives. The relaxation spreads
/// a charge over its column's upper bound, so the tighter that is, the better. A bound may stay infinite.
/// </summary>
internal sealed class Capacities
{
    private const int MostPasses = 10;

    /// <summary>A bound is worth another pass, and a program worth its pivots, if it loses this share.</summary>
    private const double WorthHaving = 0.02;

    /// <summary>Programs for bounds that are finite already end after this many in a row that gain nothing.</summary>
    private const int MostFailures = 8;

    /// <summary>Relative: what a computed bound keeps for rounding error. With less, it would make vertices that the simplex cannot tell apart.</summary>
    private const double Margin = 1e-6;

    /// <summary>Room that is left over from terms this many times larger may have lost digits.</summary>
    private const double Cancelling = 1000;

    private readonly ChargedProgram program;

    public Capacities(ChargedProgram program)
    {
        (this.program, Upper) = (program, [.. program.Polyhedron.Upper.Zip(program.End, Math.Min)]);
        Propagate();
    }

    public double[] Lower => program.Polyhedron.Lower;

    public double[] Upper { get; }

    /// <summary>A cost that is nowhere above the true one, within the bounds.</summary>
    public LinearForm Underestimate => program.Spread(j => Upper[j]);

    /// <summary>Pushes charged columns as far as they go among the points that may cost no more than the cutoff.</summary>
    public void Tighten(double cutoff, Budget budget, Action<SimplexEngine>? watch = null)
    {
        var (polyhedron, cost) = (program.Polyhedron with { Upper = [.. Upper] }, Underestimate);
        if (double.IsFinite(cutoff))
            polyhedron = polyhedron.With(LinearRow.AtMost(cost, cutoff + (Margin * (Math.Abs(cutoff) + Math.Abs(cost.Constant)))));
        if (polyhedron.HasCrossedLimits)
            return;
        var (engine, reached, failures) = (
            new SimplexEngine(polyhedron, budget, program.Units.ExtendedTo(polyhedron)),
            new double[program.ColumnCount],
            0
        );
        watch?.Invoke(engine);
        foreach (var j in program.Charged.OrderByDescending(j => Upper[j] / engine.Scaling.ColumnUnit[j]))
        {
            if (failures >= MostFailures && double.IsFinite(Upper[j]))
                break;
            if (reached[j] >= (1 - WorthHaving) * Upper[j])
                continue;
            var outcome = engine.Minimize(new([j], [-1], 0));
            if (outcome == SimplexOutcome.Unbounded)
                continue;
            if (outcome != SimplexOutcome.Optimal)
                break;
            foreach (var other in program.Charged)
                reached[other] = Math.Max(reached[other], engine.ValueOf(other));
            var greatest = Math.Max(0, engine.ValueOf(j)) + (Margin * (engine.ValueOf(j) + engine.Scaling.ColumnUnit[j]));
            failures = greatest < (1 - WorthHaving) * Upper[j] ? 0 : failures + 1;
            Upper[j] = failures == 0 ? greatest : Upper[j];
        }

        Propagate();
    }

    /// <summary>Each term of a row can take up no more than the others leave at their least.</summary>
    private void Propagate()
    {
        var (polyhedron, changed) = (program.Polyhedron, true);
        for (var pass = 0; pass < MostPasses && changed; pass++)
        {
            changed = false;
            for (var i = 0; i < polyhedron.RowCount; i++)
                changed |= Propagate(i, 1, polyhedron.RowUpper[i]) | Propagate(i, -1, -polyhedron.RowLower[i]);
        }
    }

    private bool Propagate(int row, int sign, double limit)
    {
        var columns = program.Polyhedron.Rows.Indices(row);
        var values = program.Polyhedron.Rows.Values(row);
        var (least, magnitude, endless, changed) = (0.0, Math.Abs(limit), 0, false);
        for (var k = 0; k < columns.Length; k++)
        {
            var term = LeastTerm(sign * values[k], columns[k]);
            (least, magnitude, endless) = double.IsFinite(term)
                ? (least + term, magnitude + Math.Abs(term), endless)
                : (least, magnitude, endless + 1);
        }

        for (var k = 0; k < columns.Length && endless <= 1 && double.IsFinite(limit); k++)
        {
            var (a, j) = (sign * values[k], columns[k]);
            var term = LeastTerm(a, j);
            if (a < 0 || (endless == 1 && double.IsFinite(term)))
                continue;

            var room = limit - least + (endless == 0 ? term : 0);
            var bound = (room + (magnitude > Cancelling * Math.Abs(room) ? Tolerances.Rounding * columns.Length * magnitude : 0)) / a;
            if (bound < Upper[j])
            {
                changed |= double.IsInfinity(Upper[j]) || Upper[j] - bound > WorthHaving * Math.Abs(Upper[j]);
                Upper[j] = Math.Max(bound, Lower[j]);
            }
        }

        return changed;
    }

    private double LeastTerm(double coefficient, int column) => coefficient * (coefficient > 0 ? Lower[column] : Upper[column]);
}
