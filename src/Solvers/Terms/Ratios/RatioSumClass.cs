using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>A sum of ratios that turns out to be pseudolinear is solved as that.</summary>
internal sealed class RatioSumClass() : ProblemClass(ModelClass.RatioSum, "an affine term plus ratios of affine terms")
{
    public override bool IsKnownFromSketch => true;

    public override bool MayFit(Sketch sketch) => sketch.Degree <= Degree.Ratios;

    public override Fit FitOf(Subject subject) => subject.Normal.IsRatioSum ? Fit.Fits : Fit.None;

    public override (Finding, Shape?) Decide(Subject subject)
    {
        var check = new PseudolinearCheck(subject);
        if (check.Prove() is { } proof)
            return proof;
        var normal = subject.Normal;
        return normal.IsRatioSum
            ? (
                new ShapeProof(normal.Fractions.Count, "ratio", " of affine terms, and no denominator changes sign"),
                normal.AsSum(subject.Problem.Sense)
            )
            : check.ProveInside() ?? (new OutsideClass(normal.Culprit, null), null);
    }
}
