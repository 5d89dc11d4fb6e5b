using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>Finds the links, roundings and paths that a point breaks. They are made with the root's near bounds, and the proof admits each.</summary>
internal sealed class ChargeCuts
{
    private const int CutsOfARow = 3;

    /// <summary>Relative to its terms: a cut that is broken by less is left out.</summary>
    private const double LeastViolation = 1e-4;

    /// <summary>Relative to the largest term of a cut, in the simplex's units.</summary>
    private const double LeastTerm = 1e-5;

    /// <summary>While so many links are broken, the point is about to move too far for dearer cuts to last.</summary>
    private const int ManyLinks = 10;

    /// <summary>With fewer charges the root is split sooner than it is cut by sums of whole nodes.</summary>
    private const int FewestForNetwork = 64;

    private readonly RelaxationProof proof;
    private readonly ChargedProgram program;
    private readonly Budget budget;
    private readonly double[] upper;
    private readonly Link[] links;
    private readonly RowPaths paths;
    private readonly PathCut chains;

    /// <summary>The proof must be at its root.</summary>
    public ChargeCuts(RelaxationProof proof, ChargedProgram program, Budget budget)
    {
        (this.proof, this.program, this.budget, upper) = (proof, program, budget, program.NearPartOf(proof.Upper));
        (links, paths) = ([.. Link.All(program, upper)], new(program, upper));
        chains = new(proof, program, paths);
    }

    public IEnumerable<Cut> BrokenAt(double[] point)
    {
        var (rounding, linked) = (new RoundingCut(program, upper, point), 0);
        foreach (var link in links.Where(link => link.Use.At(point) > 0).TakeWhile(_ => !budget.IsSpent))
        {
            if (Admit(link.Cut(program, (z, a) => link.Room * point[program.IndicatorOf(z)] <= a * point[z])) is not { } cut)
                continue;
            linked++;
            yield return cut;
        }

        if (linked >= ManyLinks)
            yield break;
        var crossesCharges = program.Charged.Length >= FewestForNetwork || proof.Focus != proof.Root;
        foreach (var side in program.Sides.TakeWhile(_ => !budget.IsSpent))
        {
            foreach (var cut in paths.From(side, point, crossesCharges).Select(rounding.Of).Select(Admit).OfType<Cut>().Take(CutsOfARow))
                yield return cut;
            if (chains.Of(side, point) is { } chain && IsBroken(chain.Form))
                yield return chain;
        }

        Cut? Admit((LinearForm Cut, Disjunction Reason)? found) =>
            found is var (form, reason) && IsBroken(form) && proof.Admit(WithoutSlightTerms(form), reason) is { } cut && IsBroken(cut.Form)
                ? cut
                : null;

        bool IsBroken(LinearForm cut) => cut.At(point) > LeastViolation * cut.MagnitudeAt(point);
    }

    /// <summary>A slight term would make a poor pivot. It is left out, and the proof makes up for that in the constant if it can.</summary>
    private LinearForm WithoutSlightTerms(LinearForm cut)
    {
        var (largest, kept) = (0.0, new LinearFormBuilder());
        for (var k = 0; k < cut.Count; k++)
            largest = Math.Max(largest, SizeOf(k));
        for (var k = 0; k < cut.Count; k++)
            kept.Add(SizeOf(k) >= LeastTerm * largest ? cut.Coefficients[k] : 0, cut.Columns[k]);
        return kept.Build();

        double SizeOf(int k) =>
            Math.Abs(cut.Coefficients[k]) * (cut.Columns[k] < program.ColumnCount ? program.Units.ColumnUnit[cut.Columns[k]] : 1);
    }
}
