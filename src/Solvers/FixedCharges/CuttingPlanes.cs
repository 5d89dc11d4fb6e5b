using Plm.Solvers.Simplex;

namespace Plm.Solvers.FixedCharges;

/// <summary>Tightens the first relaxation, a round at a time, with the links and roundings that its point breaks.</summary>
internal sealed class CuttingPlanes(ChargedProgram program, double[] upper, Budget budget, Action<SimplexEngine> watch)
{
    private const int MostRounds = 50;

    /// <summary>Rounds end after three in a row that each close less than this share of the gap.</summary>
    private const double WorthARound = 0.01;

    /// <summary>Relative to its terms: a cut that is broken by less is left out.</summary>
    private const double LeastViolation = 1e-4;

    private readonly Link[] links = [.. Link.All(program, upper)];
    private readonly Decision[] undecided = new Decision[program.Charged.Length];
    private int rounds;
    private int poorRounds;

    /// <summary>The last program that was solved, or null before the first.</summary>
    public ChargeRelaxation? Relaxation { get; private set; }

    /// <summary>Returns whether there is a new <see cref="Relaxation"/>.</summary>
    public bool Round(double bestCost)
    {
        if (rounds++ == MostRounds || poorRounds == 3 || (Relaxation is null ? [] : Broken(Relaxation.Point())) is var cuts && cuts.Count == 0 && Relaxation is not null)
            return false;
        var next = new ChargeRelaxation(program, upper, [.. Relaxation?.BindingCuts ?? [], .. cuts], budget, Relaxation);
        watch(next.Engine);
        if (next.Solve(undecided) != SimplexOutcome.Optimal)
            return false;
        poorRounds = next.Value - Relaxation?.Value < WorthARound * (bestCost - next.Value) ? poorRounds + 1 : 0;
        Relaxation = next;
        return true;
    }

    /// <summary>The program for the search, with only the cuts that bind.</summary>
    public ChargeRelaxation Finish()
    {
        var last = new ChargeRelaxation(program, upper, Relaxation?.BindingCuts ?? [], budget, Relaxation);
        watch(last.Engine);
        return last;
    }

    private List<LinearForm> Broken(double[] point)
    {
        var rounding = new RoundingCut(program, upper, point);
        return
        [
            .. links
                .Where(link => link.Use.At(point) > 0)
                .Select(link => link.Cut(program, (z, a) => link.Room * point[program.IndicatorOf(z)] <= a * point[z]))
                .Concat(program.Sides.Select(rounding.Of).OfType<LinearForm>())
                .Where(cut => cut.At(point) > LeastViolation * cut.MagnitudeAt(point)),
        ];
    }
}
