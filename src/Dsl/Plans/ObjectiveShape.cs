using Plm.Solvers.Model;

namespace Plm.Dsl.Plans;

/// <summary>What can be said of an expression without its numbers. Parts count as equal only if they are written alike.</summary>
internal sealed class ObjectiveShape
{
    private readonly Plan goal;
    private readonly HashSet<Plan> visited = [];
    private readonly HashSet<Index> running = [];
    private readonly List<Plan[]> forms = [];
    private readonly List<Function> extremes = [];
    private readonly List<Call> outermost = [];
    private bool hasAffinePart;

    public ObjectiveShape(Plan goal)
    {
        this.goal = goal;

        // Definitions may nest deeper than a stack allows.
        var pending = new Stack<(Plan Plan, bool IsOutermost)>([(goal, true)]);
        while (pending.TryPop(out var next))
        {
            if (next.Plan.IsConstant || !visited.Add(next.Plan))
                continue;
            foreach (var part in Enumerable.Reverse(Visit(next.Plan, next.IsOutermost)))
                pending.Push((part, next.IsOutermost && next.Plan is not Call));
        }
    }

    /// <summary>The nonlinear operations, in the order of the text.</summary>
    public List<Call> Calls { get; } = [];

    public bool HasOneDenominator =>
        goal.Degree == Degree.Ratios && !hasAffinePart && AreOne(Calls.Select(call => new[] { call.Parts[1] }));

    /// <summary>Whether the variables enter only through multiples of one linear form.</summary>
    public bool HasOneForm =>
        extremes.Count == 0 && !Calls.Exists(call => call.Function == Function.Used) && AreOne(forms.Select(Unscaled));

    public bool IsAffinePlusUsed =>
        extremes.Count == 0 && Calls.TrueForAll(call => call is { Function: Function.Used, Parts: [{ Degree: Degree.Affine }] });

    /// <summary>Whether it is a constant plus one ratio, with nothing but charges and piecewise-linear terms above and below the line.</summary>
    public bool IsRatioOverCharges =>
        !hasAffinePart
        && outermost is [{ Function: Function.Quotient } ratio]
        && AreOne([ratio.Parts])
        && Calls.TrueForAll(call => call == ratio || call.Function is Function.Used or Function.Min or Function.Max or Function.Abs);

    public Sketch Sketch =>
        new(
            goal.Degree,
            extremes.Count > 0,
            Calls.ConvertAll(call => new SketchedCall(
                (Operation)call.Function,
                Array.ConvertAll(call.Parts, part => part.Degree),
                call.Parts[^1] is not Number { Value: >= 0 }
            ))
        );

    private static Plan[] Unscaled(Plan[] terms)
    {
        while (true)
        {
            switch (Array.FindAll(terms, term => !term.IsConstant))
            {
                case [Scaled scaled]:
                    terms = [scaled.Body];
                    break;
                case [Addition addition]
                    when addition.Terms.Count(item => !item.Operand.IsConstant) == 1
                        || !addition.Terms.Any(item => item.Inverts && !item.Operand.IsConstant):
                    terms = addition.Parts;
                    break;
                case var rest:
                    return rest;
            }
        }
    }

    private static string Spelling(Plan plan) =>
        plan switch
        {
            Number number => Text.Exact(number.Value),
            MemberValue member => member.Index.Name,
            Cell cell =>
                $"{cell.Array.Name}[{string.Join(',', cell.Subscripts.Select(subscript => subscript switch
        {
            IndexSubscript named => named.Index.Name,
            LabelSubscript label => $"\"{label.Label}\"",
            _ => Spelling(((NumberSubscript)subscript).Number),
        }))}]",
            Addition addition => $"({string.Concat(addition.Terms.Select(item => (item.Inverts ? "-" : "+") + Spelling(item.Operand)))})",
            Product product => $"({string.Concat(product.Factors.Select(item => (item.Inverts ? "/" : "*") + Spelling(item.Operand)))})",
            Reduction sum =>
                $"{sum.Function}{{{string.Join(',', sum.Loops.Select(loop => loop is Each each ? each.Set.Name : (loop as Where)?.At.ToString(null, null)))}}}{Spelling(sum.Body)}",
            _ => $"{(plan as Call)?.Function}({string.Join(',', plan.Parts.Select(Spelling))})",
        };

    /// <summary>A part that follows a loop's index is many parts.</summary>
    private bool AreOne(IEnumerable<Plan[]> sums) =>
        !sums.Any(terms => terms.Any(term => term.FreeIndices.Any(running.Contains)))
        && sums.Select(terms => string.Join('+', terms.Select(Spelling).Order(StringComparer.Ordinal))).Distinct().Count() == 1;

    /// <summary>Takes note of one part, and returns those beneath it that remain to be seen.</summary>
    private Plan[] Visit(Plan plan, bool isOutermost)
    {
        Plan[] affine =
            plan.Degree == Degree.Affine ? [plan]
            : plan is Addition addition
            && addition.Terms.Where(item => item.Operand.Degree == Degree.Affine).ToArray() is { Length: > 0 } terms
                ? [new Addition(terms)]
            : [];
        if (affine.Length > 0)
        {
            forms.Add(affine);
            hasAffinePart |= isOutermost;
            return plan.Degree == Degree.Affine ? [] : Array.FindAll(plan.Parts, part => part.Degree != Degree.Affine);
        }

        if (plan is Call call)
        {
            Calls.Add(call);
            if (isOutermost)
                outermost.Add(call);
        }

        if (plan is Reduction { Function: { } function })
            extremes.Add(function);
        if (plan is Reduction reduction)
            running.UnionWith(reduction.Loops.SelectMany(loop => loop.Binds));
        if (plan is not Cell { Array: { Body: { } body, Axes: var axes } })
            return plan.Parts;
        running.UnionWith(body.FreeIndices.Where(index => axes.Contains(index.Set)));
        return [body];
    }
}
