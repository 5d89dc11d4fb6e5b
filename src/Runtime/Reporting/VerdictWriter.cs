using Plm.CompilerServices;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Half = Plm.Solvers.Checking.Half;

namespace Plm.Runtime.Reporting;

/// <summary>Puts the checker's finding into words. Every front end shows these words.</summary>
internal sealed partial class VerdictWriter(ModelSource source, BlockNames variables, BlockNames constraints, int objectivePlace)
{
    public const string AboutRelaxation = " The verdict is about the continuous relaxation.";

    private const int MostTerms = 5;
    private const int MostCoordinates = 4;

    public static string Advice(ModelSource source, ModelClass? fitting) =>
        fitting is { } modelClass
            ? $" It has the shape of the class {Text.Spelling(modelClass)}: write `model {source.Name} : {Text.Spelling(modelClass)};`."
            : " No class of Plm takes an objective of this shape.";

    public CheckReport Write(Finding finding, IReadOnlyList<Diagnostic> warnings, bool isDiscrete)
    {
        var scope = isDiscrete && finding is not Unfinished ? AboutRelaxation : "";
        if (finding is Proof proof)
            return new(Verdict.Proven, source.Class, Reason(proof) + scope, [.. warnings, .. ForcedCharges(proof)]);
        var (rule, place, message, witness) = Refusal(finding);
        message += scope;
        return new(finding.Verdict, source.Class, message, [.. warnings, rule.At(source.Locate(place), message)], witness);
    }

    private static string Within(Interval range) =>
        (double.IsFinite(range.Low), double.IsFinite(range.High)) switch
        {
            (true, true) => $"between {Text.Number(range.Low)} and {Text.Number(range.High)}",
            (true, false) => $"at or above {Text.Number(range.Low)}",
            (false, true) => $"at or below {Text.Number(range.High)}",
            _ => "anywhere",
        };

    private static string Sum(IEnumerable<(double Coefficient, string Suffix)> terms) =>
        string.Concat(
            terms
                .Where(term => term.Coefficient != 0)
                .DefaultIfEmpty((0, ""))
                .Select(
                    (term, k) =>
                    {
                        var (size, sign) = (
                            Text.Number(Math.Abs(term.Item1)),
                            k == 0 ? (term.Item1 < 0 ? "-" : "")
                            : term.Item1 < 0 ? " - "
                            : " + "
                        );
                        return sign + (size == "1" && term.Item2.StartsWith(' ') ? term.Item2[1..] : size + term.Item2);
                    }
                )
        );

    private static string SignClause(DenominatorSign sign)
    {
        var (side, grounds) = (sign.Sign > 0 ? "positive" : "negative", sign.ByBounds ? "bounds" : "constraints");
        return sign.MayVanish
            ? $"The {grounds} keep the denominator {side} or zero, and points where it is zero are outside the model."
            : $"The {grounds} keep the denominator {side}: it is {(sign.Sign > 0 ? "at least" : "at most")} {Text.Number(sign.Sign * sign.Clearance)}.";
    }

    private string Form(LinearForm form)
    {
        var terms = form
            .Columns.Take(form.Count > MostTerms ? MostTerms - 2 : MostTerms)
            .Select((j, k) => (form.Coefficients[k], " " + Text.Shorten(variables[j])))
            .ToList();
        return Sum([
            .. terms,
            (form.Count > MostTerms ? 1 : 0, $" ... ({Text.Count(form.Count - terms.Count, "more term")})"),
            (form.Constant, ""),
        ]);
    }

    private string Form(Ratio ratio) => ratio.IsAffine ? Form(ratio.Numerator) : $"({Form(ratio.Numerator)}) / ({Form(ratio.Denominator)})";

    private string Reason(Proof proof)
    {
        var subject = proof.UsesEquations ? "Where the constraints' equations hold, the objective" : "The objective";
        return proof switch
        {
            EmptySetProof => "No point meets the constraints, so nothing can break the promise. A solve names the conflict.",
            AffineProof { IsLiteral: true } => "The objective is affine, so it is pseudolinear.",
            AffineProof affine => $"{subject} equals {Form(affine.Form)}, which is affine, so it is pseudolinear.",
            RatioProof { IsLiteral: true } ratio =>
                $"The objective is one ratio of affine terms, so it is pseudolinear. {SignClause(ratio.Sign)}",
            RatioProof ratio =>
                $"{subject} equals the one ratio {Form(ratio.Ratio)}, so it is pseudolinear. {SignClause(ratio.Sign with { Sign = 1 })}",
            CambiniCarosiProof theorem =>
                $"{subject} equals {Sum([(theorem.Alpha, " s"), (theorem.Beta, ""), (theorem.Kappa, "/s")])} with s = {Form(theorem.S)}. {Grounds(theorem)}",
            MonotoneProof monotone =>
                $"{subject} depends only on s = {Form(monotone.Index)}, and {(monotone.Slope > 0 ? "rises" : "falls")} strictly with s "
                    + $"{Within(monotone.Range)}, where s stays. So it is pseudolinear.",
            ShapeProof shape => $"The objective is an affine term plus {Text.Count(shape.Terms, shape.Kind)}{shape.Clause}.",
            ChargedRatioProof(var costs) =>
                $"The objective is one ratio over {Text.Count(costs, "concave cost")}, and its denominator does not change sign.",
            AllocationProof(null, var tasks) =>
                $"The objective has {Text.Count(tasks, "task")} with diminishing returns, and the constraints are linear, so any local optimum is global.",
            AllocationProof({ } supplies, var tasks) =>
                $"The model shares {Text.Count(supplies, "resource")} among {Text.Count(tasks, "task")} with diminishing returns, so any local optimum is global.",
            _ => throw new ArgumentException("A proof has no wording.", nameof(proof)),
        };
    }

    private static string Grounds(CambiniCarosiProof theorem) =>
        theorem.Range is { } range
            ? $"This Cambini-Carosi form turns at s = {Text.Number(Math.Sqrt(theorem.Kappa / theorem.Alpha))}, but s stays {Within(range)}, "
                + "so it is pseudolinear on the feasible set."
            : "The coefficients of s and 1/s have opposite signs, so it is pseudolinear by the Cambini-Carosi theorem"
                + (theorem.IsLinearPlusRatio ? "; both of Schaible's conditions hold." : ".");

    private (Rule, int Place, string Message, Witness?) Refusal(Finding finding)
    {
        switch (finding)
        {
            case NotPseudolinear { Witness: { } bump } refusal:
                var digits = Enumerable
                    .Range(6, 12)
                    .FirstOrDefault(
                        count =>
                            Text.Number(bump.ValueBetween, count - 1) is var middle
                            && middle != Text.Number(bump.ValueAtA, count - 1)
                            && middle != Text.Number(bump.ValueAtB, count - 1),
                        17
                    );
                var (a, between, b) = (
                    Text.Number(bump.ValueAtA, digits),
                    Text.Number(bump.ValueBetween, digits),
                    Text.Number(bump.ValueAtB, digits)
                );
                var moved = Moved(bump.A, bump.B);
                return (
                    Rule.Refuted,
                    Known(refusal.Origin),
                    $"The objective is not pseudolinear, because of {Term(refusal.Origin)}. It is {a} at {Point(bump.A, moved)} and {b} at {Point(bump.B, moved)}, "
                        + $"but {between}, {(bump.ValueBetween > bump.ValueAtA ? "above" : "below")} both, between them at {Point(bump.Between, moved)}{Others(moved)}."
                        + HalfClause(refusal.Half)
                        + Advice(source, refusal.FittingClass),
                    new(At(bump.A, bump.ValueAtA), At(bump.Between, bump.ValueBetween), At(bump.B, bump.ValueAtB))
                );
            case NotPseudolinear refusal:
                return (
                    Rule.Unproven,
                    Known(refusal.Origin),
                    $"The objective is not proven pseudolinear: no theorem covers {Term(refusal.Origin)} on this feasible set, "
                        + "and no counterexample was found."
                        + HalfClause(refusal.Half)
                        + Advice(source, refusal.FittingClass),
                    null
                );
            case SignChange(var origin, var form, var negative, var positive):
                var (low, high, shown) = (
                    form.At(negative),
                    form.At(positive),
                    form.Columns.Where(j => form.Count <= MostCoordinates || negative[j] != positive[j]).ToList()
                );
                var pole = Dense.Between(negative, positive, low / (low - high));
                return (
                    Rule.SignChange,
                    Known(origin),
                    $"The denominator of {Term(origin)} changes sign: it is {Text.Number(low)} at {Point(negative, shown)} "
                        + $"and {Text.Number(high)} at {Point(positive, shown)}. Add a bound or a linear constraint that keeps it on one side of zero.",
                    new(At(negative, low), At(pole, 0), At(positive, high))
                );
            case ZeroDenominator(var origin):
                return (Rule.ZeroDenominator, Known(origin), $"The denominator of {Term(origin)} is zero at every feasible point.", null);
            case BadCost cost:
                var (rule, message) = Refusal(cost);
                return (rule, Known(cost.Origin), message, null);
            case NotDiminishing term:
                return (Rule.NotAnAllocation, Known(term.Origin), Refusal(term), null);
            case OutsideClass(var origin, var fitting):
                return (
                    Rule.OutsideClass,
                    Known(origin),
                    $"{Term(origin)} does not belong in the class {Text.Spelling(source.Class)}, whose objective is "
                        + $"{Catalog.Of(source.Class).Objective}."
                        + (fitting is null ? "" : Advice(source, fitting)),
                    null
                );
            default:
                return (
                    Rule.Unfinished,
                    objectivePlace,
                    finding is Unfinished { RanOutOfTime: true }
                        ? "The check ran out of time, or was cancelled, before it reached a verdict."
                        : "The check was lost to rounding error. Bring the model's largest and smallest numbers closer together.",
                    null
                );
        }
    }

    private static string HalfClause(Half half) =>
        half switch
        {
            Half.Pseudoconvex => " By Schaible's conditions it is pseudoconvex, but pseudolinear also needs pseudoconcave.",
            Half.Pseudoconcave => " By Schaible's conditions it is pseudoconcave, but pseudolinear also needs pseudoconvex.",
            _ => "",
        };

    private int Known(int origin) => origin < 0 ? objectivePlace : origin;

    private string Term(int origin) => $"`{source.Excerpt(Known(origin))}`";

    private WitnessPoint At(double[] point, double value) => new(new(variables, point), value);

    private static List<int> Moved(double[] a, double[] b) =>
        [.. Enumerable.Range(0, a.Length).Where(j => a.Length <= MostCoordinates || a[j] != b[j])];

    private string Point(double[] point, List<int> shown) =>
        $"({string.Join(", ", shown.Take(MostCoordinates).Select(j => $"{Text.Shorten(variables[j], 40)} = {Text.Number(point[j])}"))}{(shown.Count > MostCoordinates ? ", ..." : "")})";

    private string Others(List<int> moved) =>
        moved.Count == variables.Count && moved.Count <= MostCoordinates ? ""
        : moved.Count > MostCoordinates ? $"; {Text.Count(moved.Count, "variable")} move, and `plm check --json` lists them all"
        : "; the other variables do not move";
}
