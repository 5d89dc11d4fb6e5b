using Plm.Dsl.Binding;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Dsl;

/// <summary>The verdict on a model that lacks some of its inputs, from the shape of its objective.</summary>
internal sealed class ShapeVerdict(BoundModel model, List<Symbol> missing, List<Diagnostic> warnings)
{
    private readonly ModelSource source = model.Source;
    private readonly ProblemClass declared = Catalog.Of(model.Source.Class);
    private readonly ObjectiveStep objective = model.Steps.OfType<ObjectiveStep>().Single();

    /// <summary>Takes the check of the model without the constraints that lack inputs, if the objective lacks none.</summary>
    public CheckReport Decide(CheckReport? relaxed)
    {
        var shape = new ObjectiveShape(objective.Goal);
        var inRows = model.Steps.OfType<ConstraintStep>().SelectMany(row => new ObjectiveShape(row.Body).Calls).ToList();
        var pending = inRows
            .Concat(shape.Calls.Where(call => call.Function == Function.Quotient))
            .Select(call =>
                call.Function == Function.Quotient
                    ? $"the denominator of `{source.Excerpt(call.At)}` keeps one sign on the feasible set"
                    : $"`{source.Excerpt(call.At)}` is limited only from above and its argument cannot be negative"
            )
            .Distinct()
            .ToList();
        var isDiscrete =
            inRows.Exists(call => call.Function == Function.Used)
            || model.Symbols.Values.Any(symbol => symbol is ArraySymbol { Takes: not VariableKind.Continuous });
        var scope = isDiscrete ? VerdictWriter.AboutRelaxation : "";
        if (objective.Goal.Degree <= Degree.Affine && pending.Count == 0)
            return new(Verdict.Proven, source.Class, $"The objective is affine whatever the data, so it is pseudolinear.{scope}", warnings);
        if (Grounds(shape, relaxed) is not var (grounds, condition))
            return Refuse(shape, scope);
        var conditions = Text.List([.. pending, condition ?? "every input keeps within its limits"], most: 5);
        return new(
            Verdict.Conditional,
            source.Class,
            $"{grounds} The rest depends on {Inputs}. Each solve checks that {conditions}.{scope}",
            warnings
        );
    }

    private string Inputs => Text.List(missing.Select(symbol => Text.Code(symbol.Name)), most: 8);

    private (string Grounds, string? Condition)? Grounds(ObjectiveShape shape, CheckReport? relaxed) =>
        (source.Class, objective.Goal.Degree) switch
        {
            (_, <= Degree.Affine) => ("The objective is affine.", null),
            (ModelClass.Pseudolinear, Degree.OneRatio) => ("The objective is one ratio of affine terms.", null),

            // What holds on a convex set holds on its convex subsets.
            _ when relaxed is { Verdict: Verdict.Proven } => (
                relaxed.Reason.Replace(VerdictWriter.AboutRelaxation, "", StringComparison.Ordinal),
                null
            ),
            (ModelClass.Pseudolinear, _) when shape.HasOneDenominator => (
                "The objective's ratios share one denominator, so they are one ratio.",
                null
            ),
            (ModelClass.Pseudolinear, _) when shape.HasOneForm => (
                "The objective is a function of one linear form.",
                "the objective does not turn between that form's least and greatest values"
            ),
            (ModelClass.FixedCharge, _) when shape.IsRatioOverCharges => (
                "The objective is one ratio over fixed charges.",
                "every charge makes the ratio worse and no charged quantity can be negative"
            ),
            (not ModelClass.Pseudolinear, _) when declared.MayFit(shape.Sketch) => (
                $"The objective has the shape of the class {Text.Spelling(source.Class)}.",
                declared.IsKnownFromSketch ? null : $"the objective is {declared.Objective}"
            ),
            _ => null,
        };

    private CheckReport Refuse(ObjectiveShape shape, string scope)
    {
        var fitting = Catalog.Classes.Skip(1).FirstOrDefault(other => other.MayFit(shape.Sketch))?.Name
            ?? (shape.IsRatioOverCharges ? ModelClass.FixedCharge : null);
        var at = shape.Calls.FirstOrDefault()?.At ?? objective.At;
        var (rule, message) =
            source.Class == ModelClass.Pseudolinear
                ? (
                    Rule.Unproven,
                    $"The objective is not proven pseudolinear: with `{source.Excerpt(at)}` in it, only special numbers could make it so, and there are none yet for {Inputs}."
                )
                : (
                    Rule.OutsideClass,
                    $"The objective does not belong in the class {Text.Spelling(source.Class)}, whose objective is {declared.Objective}."
                );
        message += VerdictWriter.Advice(source, fitting) + scope;
        return new(Verdict.Unproven, source.Class, message, [.. warnings, rule.At(source.Locate(at), message)]);
    }
}
