namespace Plm.Solvers.Checking;

/// <summary>
/// Looks for a feasible segment on which the objective rises and falls. Along a direction in which the gradient vanishes, any
/// curvature makes the point itself a peak or a dip. A function of one form has no such curvature, so segments between extreme
/// points, which straddle any turning point, come next. Lines that move few variables are tried first.
/// </summary>
internal sealed class WitnessSearch(Formula objective, Interior interior, AffineHull hull, Ranges ranges, IReadOnlyList<LinearForm> guards)
{
    private const int LeadingVariables = 5;
    private const int RandomLines = 30;
    private const int MostExtremes = 16;
    private const int Halvings = 24;

    /// <summary>Relative: a bump this high ends the search, since it shows in a few digits.</summary>
    private const double Plain = 1e-8;

    /// <summary>A long line is scanned over stretches that grow by this factor, up to so many ordinary distances.</summary>
    private const double Widening = 1000;
    private const double Furthest = 1e10;

    private readonly Tape tape = new(objective);
    private readonly WitnessJudge judge = new(objective, interior.Polyhedron, hull, guards);
    private readonly SeededRandom random = new(3);

    public Counterexample? Run()
    {
        (Counterexample? Witness, double Height) best = (null, 0);
        foreach (var (point, direction) in Lines())
        {
            ranges.Budget.Poll();
            if (Scan(point, direction) is not { } bump || bump.Height <= best.Height)
                continue;
            var (a, b) = (Dense.Moved(point, bump.From, direction), Dense.Moved(point, bump.To, direction));
            if (judge.Confirm(a, b, (bump.Peak - bump.From) / (bump.To - bump.From)) is { } witness)
                best = (witness, bump.Height);
            if (best.Height >= Plain)
                break;
        }

        return best.Witness;
    }

    private IEnumerable<(double[] Point, double[] Direction)> Lines()
    {
        var (center, n) = (interior.Point, interior.Point.Length);
        var (gradient, influence) = (new double[n], new double[n]);
        new Tape(new(LinearForm.Zero, objective.Terms)).Gradient(center, gradient, influence);
        objective.Linear.AddTo(gradient, 1);
        var (leaders, axes) = (Leaders(influence), new List<double[]>());
        foreach (var j in leaders.Count <= LeadingVariables ? leaders : [])
            yield return (center, Lift([j], () => 1));
        foreach (var j in leaders)
        {
            axes.Add(Lift([j], () => 1));
            foreach (var earlier in axes[..^1])
                yield return (center, Level(gradient, earlier, axes[^1]));
        }

        var free = Enumerable.Range(0, n).Where(hull.IsFree).ToList();
        if (free.Count == 0)
            yield break;
        for (var k = 0; k < RandomLines; k++)
        {
            var moved = k < RandomLines / 2 ? [free[random.Next(free.Count)], free[random.Next(free.Count)]] : free;
            yield return (center, Level(gradient, Lift(moved, Spread), k % 2 == 0 ? axes[0] : Lift(moved, Spread)));
        }

        var corners = new List<double[]>();
        var forms = tape.Forms.Take(MostExtremes / 4).Concat(Enumerable.Range(0, MostExtremes).Select(_ => RandomCost()));
        foreach (var cost in forms.SelectMany(form => new[] { form, form.Times(-1) }).Take(MostExtremes))
        {
            if (ranges.Least(Ratio.Of(cost)) is not { } extreme)
                yield break;
            if (extreme.Ray is not null)
                yield return (center, extreme.Ray);
            foreach (var corner in corners.Append(center))
                yield return (Dense.Between(corner, extreme.Point, 0.5), Dense.Difference(extreme.Point, corner));
            corners.Add(extreme.Point);

            // Curvature may be confined to a part of the set, as it is near a kink.
            var near = Dense.Between(center, extreme.Point, 0.9);
            tape.Gradient(near, gradient);
            yield return (near, Level(gradient, Lift(free, Spread), Lift(free, Spread)));
        }
    }

    /// <summary>The free variables that move the nonlinear terms most: one more than the leading number, if there are so many.</summary>
    private List<int> Leaders(double[] influence)
    {
        var leaders = new List<(int Variable, double Weight)>();
        for (var j = 0; j < influence.Length; j++)
        {
            if (
                influence[j] * interior.Reach[j] is var weight
                && (leaders.Count <= LeadingVariables || weight > leaders[^1].Weight)
                && hull.IsFree(j)
            )
            {
                leaders = [.. leaders.Append((j, Weight: weight)).OrderByDescending(leader => leader.Weight).Take(LeadingVariables + 1)];
            }
        }

        return leaders.ConvertAll(leader => leader.Variable);
    }

    private double Spread() => (2 * random.NextDouble()) - 1;

    private LinearForm RandomCost() => LinearForm.FromDense([.. interior.Reach.Select(reach => reach > 0 ? Spread() / reach : 0)]);

    /// <summary>The direction that moves the given free variables, with the determined ones following.</summary>
    private double[] Lift(List<int> variables, Func<double> share)
    {
        var direction = new double[interior.Point.Length];
        foreach (var j in variables)
            direction[j] = share() * interior.Reach[j];
        hull.Complete(direction, isDirection: true);
        return direction;
    }

    /// <summary>The combination of two directions along which the gradient vanishes.</summary>
    private static double[] Level(double[] gradient, double[] u, double[] v)
    {
        var (alongU, alongV) = (Dense.Dot(gradient, u), Dense.Dot(gradient, v));
        return !double.IsFinite(alongU + alongV) || alongU == 0 ? u
            : Math.Abs(alongU) <= Math.Abs(alongV) ? Dense.Moved(u, -alongU / alongV, v)
            : Dense.Moved(v, -alongV / alongU, u);
    }

    /// <summary>Samples the feasible part of a line, ever more finely towards the point and the ends, and finds the highest bump.</summary>
    private Bump? Scan(double[] point, double[] direction)
    {
        var (from, to) = interior.Polyhedron.Chord(point, direction);
        var ordinary = double.PositiveInfinity;
        for (var j = 0; j < direction.Length; j++)
        {
            ordinary =
                direction[j] != 0 && interior.Reach[j] > 0 ? Math.Min(ordinary, interior.Reach[j] / Math.Abs(direction[j])) : ordinary;
        }

        if (double.IsInfinity(ordinary))
            return null;
        var line = tape.Along(point, direction);
        Bump? best = null;
        for (var limit = 4 * ordinary; limit < Furthest * ordinary; limit *= Widening)
        {
            var steps = Steps(Math.Max(from, -limit)).Concat(Steps(Math.Min(to, limit))).Distinct().Order();
            var bump = HighestBump([.. steps.Select(t => (t, ValueAt(t))).Where(sample => double.IsFinite(sample.Item2))]);
            best = bump is not null && bump.Height > (best?.Height ?? 0) ? bump : best;
            if (best?.Height >= Plain || (from >= -limit && to <= limit))
                break;
        }

        return best;

        double ValueAt(double t)
        {
            ranges.Budget.Poll();
            return line(t);
        }
    }

    private static IEnumerable<double> Steps(double end) =>
        Enumerable
            .Range(0, 9)
            .Select(k => end * k / 8)
            .Concat(Enumerable.Range(4, Halvings).SelectMany(k => new[] { Math.ScaleB(end, -k), end - Math.ScaleB(end, -k) }));

    private static Bump? HighestBump(List<(double T, double Value)> samples)
    {
        Bump? best = null;
        foreach (var sign in samples.Count < 3 ? [] : new[] { 1, -1 })
        {
            var lowestAfter = new int[samples.Count];
            lowestAfter[^1] = samples.Count - 1;
            for (var k = samples.Count - 2; k >= 0; k--)
                lowestAfter[k] = sign * samples[k].Value < sign * samples[lowestAfter[k + 1]].Value ? k : lowestAfter[k + 1];
            for (int k = 1, lowest = 0; k < samples.Count - 1; k++)
            {
                var (a, peak, b) = (samples[lowest], samples[k], samples[lowestAfter[k + 1]]);
                var rise = (sign * peak.Value) - Math.Max(sign * a.Value, sign * b.Value);
                var height = rise / Math.Max(Math.Abs(peak.Value), Math.Max(Math.Abs(a.Value), Math.Abs(b.Value)));
                if (height > (best?.Height ?? WitnessJudge.Faintest))
                    best = new(a.T, peak.T, b.T, height);
                lowest = sign * peak.Value < sign * a.Value ? k : lowest;
            }
        }

        return best;
    }

    /// <summary>Three places on a line, and how far the middle value stands out, relative to the values.</summary>
    private sealed record Bump(double From, double Peak, double To, double Height);
}
