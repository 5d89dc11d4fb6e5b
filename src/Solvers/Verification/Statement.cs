using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>What a claim is about: the user's problem, and what its verdict has proven. No method has a part in it.</summary>
internal sealed class Statement(Problem problem, Region region, Shape? shape)
{
    private Statement? whole;
    private Lazy<Separation?>? separation;

    public Problem Problem => problem;

    public Region Region => region;

    public Shape? Shape => shape;

    /// <summary>The objective as a sum. An affine one counts, since data can leave a model without any of its terms.</summary>
    public SumShape Sum => problem.Objective.IsAffine ? new(problem.Objective.Linear.Times((int)problem.Sense), []) : (SumShape)shape!;

    /// <summary>Its blocks, if it is a sum of ratios that has them.</summary>
    public Separation? Separation => (separation ??= new(() => Separation.Of(this))).Value;

    /// <summary>Whether a bound on this holds for the other.</summary>
    public bool Covers(Statement other) => other == this || other == whole;

    /// <summary>
    /// The slice <c>Σ weight·D = 1</c> of the cone of the limits that are zero. If the objective does not depend on scale, some multiple
    /// of every point of the model is in it, and has the same value. Any other objective keeps its statement.
    /// </summary>
    public Statement Sliced(double[] weights)
    {
        if (shape is not SumShape { IsScaleFree: true, Ratios: var ratios } || weights.Length != ratios.Count || !weights.All(IsWeight))
            return this;
        var total = new LinearFormBuilder();
        foreach (var (term, weight) in ratios.Zip(weights))
            total.Add(weight, term.Ratio.Denominator);
        var slice = region.Polyhedron.LimitsThroughOrigin().With(new LinearRow(total.Build(), 1, 1));
        var lifted = new Constraint(LinearForm.Zero, 0, 0);
        return new(
            problem with
            {
                Lower = slice.Lower,
                Upper = slice.Upper,
                Constraints = [.. problem.Constraints.Select(_ => lifted)],
            },
            new(slice, [.. region.Rows, new(problem.Constraints.Count, null)], [.. region.Guards.Where(guard => guard.Constant == 0)]),
            shape
        )
        {
            whole = this,
        };

        static bool IsWeight(double weight) => weight is > 0 and < double.MaxValue;
    }

    /// <summary>The sum of the objective's absolute terms, as it was written or as a sum of ratios, whichever is more.</summary>
    public double MagnitudeAt(Tape objective, double[] point)
    {
        var (operands, terms, sum) = (objective.Entries[^1].Operands, problem.Objective.Terms, problem.Objective.Linear.MagnitudeAt(point));
        objective.At(point);
        for (var k = 0; k < terms.Length; k++)
            sum += Math.Abs(terms[k].Weight * objective.Values[operands[k]]);
        return shape is SumShape { HasOnlyRatios: true } ratios ? Math.Max(sum, ratios.MagnitudeAt(point)) : sum;
    }
}
