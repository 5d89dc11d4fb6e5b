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
        var ratios = model
            .Steps.OfType<ConstraintStep>()
            .SelectMany(row => new ObjectiveShape(row.Body).Calls)
            .Concat(shape.Calls)
            .Where(call => call.Function == Function.Quotient)
            .Select(call => $"the denominator of `{source.Excerpt(call.At)}` keeps one sign on the feasible set")
            .Distinct()
            .ToList();
        if (objective.Goal.Degree <= Degree.Affine && ratios.Count == 0)
            return new(Verdict.Proven, source.Class, "The objective is affine whatever the data, so it is pseudolinear.", warnings);
        if (Grounds(shape, relaxed) is not var (grounds, condition))
            return Refuse(shape);
        var conditions = Text.List([.. ratios, condition ?? "every input keeps within its limits"], most: 5);
        return new(
            Verdict.Conditional,
            source.Class,
            $"{grounds} The rest depends on {Inputs}. Each solve checks that {conditions}.",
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
            _ when relaxed is { Verdict: Verdict.Proven } => (relaxed.Reason, null),
            (ModelClass.Pseudolinear, _) when shape.HasOneDenominator => (
                "The objective's ratios share one denominator, so they are one ratio.",
                null
            ),
            (ModelClass.Pseudolinear, _) when shape.HasOneForm => (
                "The objective is a function of one linear form.",
                "the objective does not turn between that form's least and greatest values"
            ),
            (not ModelClass.Pseudolinear, _) when declared.MayFit(shape.Sketch) => (
                $"The objective has the shape of the class {Text.Spelling(source.Class)}.",
                declared.IsKnownFromSketch ? null : $"the objective is {declared.Objective}"
            ),
            _ => null,
        };

    private CheckReport Refuse(ObjectiveShape shape)
    {
        var fitting = Catalog.Classes.Skip(1).FirstOrDefault(other => other.MayFit(shape.Sketch))?.Name;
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
        message += VerdictWriter.Advice(source, fitting);
        return new(Verdict.Unproven, source.Class, message, [.. warnings, rule.At(source.Locate(at), message)]);
    }
}
