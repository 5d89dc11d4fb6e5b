using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Tightens the first relaxation, a round at a time, with the links and roundings that its point breaks. Cuts are made with the columns'
/// near upper bounds, and the proof admits each.
/// </summary>
internal sealed class CuttingPlanes(ChargeProof proof, ChargedProgram program, double[] upper, Budget budget, Action<SimplexEngine> watch)
{
    private const int MostRounds = 50;
    private const int CutsOfARow = 3;

    /// <summary>Rounds end after so many in a row that each close less than this share of the gap.</summary>
    private const double WorthARound = 0.01;
    private const int MostPoorRounds = 3;

    /// <summary>Relative to its terms: a cut that is broken by less is left out.</summary>
    private const double LeastViolation = 1e-4;

    /// <summary>Relative to the largest term of a cut, in the simplex's units.</summary>
    private const double LeastTerm = 1e-5;

    private readonly Link[] links = [.. Link.All(program, upper)];
    private readonly RowPaths paths = new(program, upper);
    private readonly Decision[] undecided = new Decision[program.Charged.Length];
    private ChargeRelaxation? latest;
    private int rounds;
    private int poorRounds;

    /// <summary>The next relaxation, solved, or null if there is no more to gain.</summary>
    public ChargeRelaxation? Round(double bestCost)
    {
        if (rounds++ == MostRounds || poorRounds == MostPoorRounds)
            return null;
        var cuts = latest is null ? [] : Broken(latest.Point());
        if (budget.IsSpent || (latest is not null && cuts.Count == 0))
            return null;
        var next = WithBindingCutsAnd(cuts);
        if (next.Solve(undecided) != SimplexOutcome.Optimal)
            return null;
        proof.Bound(proof.Root, next.MultipliersOf(SimplexOutcome.Optimal));
        poorRounds = next.Value - latest?.Value < WorthARound * (bestCost - next.Value) ? poorRounds + 1 : 0;
        return latest = next;
    }

    /// <summary>The program for the search, with only the cuts that bind.</summary>
    public ChargeRelaxation Finish() => WithBindingCutsAnd([]);

    private ChargeRelaxation WithBindingCutsAnd(List<LinearForm> cuts)
    {
        var next = new ChargeRelaxation(program, [.. proof.Upper], [.. latest?.BindingCuts ?? [], .. cuts], budget, latest);
        watch(next.Engine);
        return next;
    }

    /// <summary>A slight term would make a poor pivot. It is replaced by its least value, and the cut is dropped if it has none.</summary>
    private LinearForm? WithoutSlightTerms(LinearForm cut)
    {
        var (count, kept) = (program.ColumnCount, new LinearFormBuilder());
        var sizes = cut.Columns.Zip(cut.Coefficients, (j, a) => Math.Abs(a) * (j < count ? program.Units.ColumnUnit[j] : 1)).ToList();
        var floor = LeastTerm * sizes.DefaultIfEmpty().Max();
        kept.Add(cut.Constant);
        foreach (var (j, a, size) in cut.Columns.Zip(cut.Coefficients, sizes))
        {
            var least = j >= count ? Math.Min(0, a) : a * (a > 0 ? program.Polyhedron.Lower[j] : upper[j]);
            if (size >= floor)
                kept.Add(a, j);
            else if (double.IsFinite(least))
                kept.Add(least);
            else
                return null;
        }

        return kept.Build();
    }

    private List<LinearForm> Broken(double[] point)
    {
        var rounding = new RoundingCut(program, upper, point);
        var linked = links
            .Where(link => link.Use.At(point) > 0)
            .TakeWhile(_ => !budget.IsSpent)
            .Select(link =>
                ((LinearForm, Disjunction)?)link.Cut(program, (z, a) => link.Room * point[program.IndicatorOf(z)] <= a * point[z])
            );
        return
        [
            .. Useful(linked),
            .. program
                .Sides.TakeWhile(_ => !budget.IsSpent)
                .SelectMany(side => Useful(paths.From(side, point).Select(rounding.Of)).Take(CutsOfARow)),
        ];

        IEnumerable<LinearForm> Useful(IEnumerable<(LinearForm Cut, Disjunction Reason)?> found) =>
            found
                .Select(one =>
                    one is var (cut, reason) && WithoutSlightTerms(cut) is { } kept && IsBroken(kept) ? proof.Admit(kept, reason) : null
                )
                .OfType<LinearForm>()
                .Where(IsBroken);

        bool IsBroken(LinearForm cut) => cut.At(point) > LeastViolation * cut.MagnitudeAt(point);
    }
}
