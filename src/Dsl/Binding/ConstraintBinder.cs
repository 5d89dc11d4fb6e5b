using Plm.Dsl.Syntax;
using Plm.Solvers.Model;

namespace Plm.Dsl.Binding;

/// <summary>Brings each constraint to the form <c>lower ≤ body ≤ upper</c>, with constant limits.</summary>
internal sealed class ConstraintBinder(BindingContext context, ExpressionBinder expressions, IEnumerable<ConstraintSyntax> all)
{
    private static readonly Number Zero = new(0);
    private static readonly Number NoLower = new(double.NegativeInfinity);
    private static readonly Number NoUpper = new(double.PositiveInfinity);

    private readonly HashSet<string> written = [.. all.Select(constraint => constraint.Name?.Text).OfType<string>()];
    private readonly Dictionary<string, Token> names = [];
    private int count;

    public void Bind(ConstraintSyntax syntax)
    {
        var name = NameOf(syntax.Name);
        var (body, relations) = (syntax.Body, Array.ConvertAll(syntax.Body.Relations, RelationOf));
        if (relations.Contains("<=") && relations.Contains(">="))
            throw context.Fail(Rule.BadRelation, body.Span, "The relations of a chain must all point the same way. Write two constraints.");
        var domain = expressions.Domains.Bind(syntax.Domain, Scope.Empty, needsNames: false);
        var sides = BindingContext.BindAll(body.Sides, side => expressions.Bind(side, domain.Scope));
        var frame = expressions.Frames.CellByCell(sides);
        Index[] free = [.. frame.Axes.Except(domain.Indices)];
        if (Array.Find(domain.Indices, index => !frame.Axes.Contains(index) && free.Any(axis => axis.Set == index.Set)) is { } named)
        {
            context.Report(
                Rule.IndexTwice,
                body.Span,
                $"{Text.Code(named.Set.Name)} is named {Text.Code(named.Name)} and is also left free, so there is a row for "
                    + $"every pair of its members. Write the subscript `[{named.Name}]` on each array over that set."
            );
        }

        var rows = Rows(sides, relations);
        var at = context.Place(syntax.Name?.Span ?? body.Span);
        for (var k = 0; k < rows.Count; k++)
        {
            var (lower, row, upper) = rows[k];
            if (row.Degree > Degree.OneRatio)
                RequireOnlyUsed(rows[k], sides);
            context.Add(
                new ConstraintStep(
                    rows.Count > 1 ? $"{name}.{k + 1}" : name,
                    [.. domain.Loops, .. frame.Loops(domain.Indices)],
                    [.. domain.Indices, .. free],
                    lower,
                    row,
                    upper,
                    at
                )
                {
                    IsNamed = syntax.Name is not null,
                    Comment = syntax.Comment,
                }
            );
        }
    }

    private static List<Limited> Rows(Operand[] sides, string[] relations)
    {
        if (sides is [{ Plan: { IsConstant: true } first }, var middle, { Plan: { IsConstant: true } last }] && !relations.Contains("="))
            return [relations[0] == "<=" ? new(first, middle.Plan, last) : new(last, middle.Plan, first)];
        return [.. relations.Select((relation, k) => Row(sides[k].Plan, relation, sides[k + 1].Plan))];
    }

    /// <summary>A dual is the rate of change with the constant side or, if there is none, with the right side.</summary>
    private static Limited Row(Plan left, string relation, Plan right)
    {
        var (body, limit, flipped) =
            right.IsConstant ? (left, right, false)
            : left.IsConstant ? (right, left, true)
            : (new Addition([new(false, left), new(true, right)]), Zero, false);
        return relation == "=" ? new(limit, body, limit)
            : relation == "<=" != flipped ? new(NoLower, body, limit)
            : new(limit, body, NoUpper);
    }

    private string NameOf(Token? name)
    {
        var automatic = $"c{++count}";
        while (name is null && written.Contains(automatic))
            automatic += "_";
        if (name is not null && !names.TryAdd(name.Text, name))
        {
            throw context.Fail(
                Rule.DuplicateName,
                name.Span,
                $"The constraint on line {context.LineOf(names[name.Text].Span)} is called {Text.Code(name.Text)} too."
            );
        }

        return name?.Text ?? automatic;
    }

    private string RelationOf(Token relation) =>
        relation.Text switch
        {
            "<" or ">" => throw context.Fail(
                Rule.BadRelation,
                relation.Span,
                $"A constraint cannot be strict, because an optimum may lie on it. Write `{relation.Text}=`."
            ),
            "!=" => throw context.Fail(
                Rule.BadRelation,
                relation.Span,
                "A constraint takes `<=`, `>=` or `=`. With `!=` the feasible set would not be convex."
            ),
            "==" => "=",
            var plain => plain,
        };

    /// <summary>Which way a term bends its row depends on the data, so that is checked as the rows are built.</summary>
    private void RequireOnlyUsed(Limited row, Operand[] sides)
    {
        var shape = new ObjectiveShape(row.Body);
        if (!shape.IsAffinePlusUsed)
            throw Nonlinear([.. sides.Where(side => !new ObjectiveShape(side.Plan).IsAffinePlusUsed)]);
        if (row.Lower == row.Upper)
        {
            var term = context.SpanOf(shape.Calls[0].At);
            throw context.Fail(Rule.WrongWay, term, $"{context.Quote(term)} is in an equation. {CompilerServices.Rows.UsedAdvice}");
        }
    }

    private AbandonedException Nonlinear(Operand[] sides)
    {
        var side = sides.MaxBy(operand => operand.Plan.Degree) ?? sides[0];
        return context.Fail(
            Rule.NonlinearConstraint,
            side.Span,
            side.Plan.Degree == Degree.Other
                ? $"Constraints must be linear, apart from multiples of `used` of a linear term, and {context.Quote(side.Span)} is not."
                : $"Constraints must be linear. One ratio may be compared with a constant, but this sets {context.Quote(side.Span)} beside other variables or ratios. "
                    + "Bring the terms over one denominator, or multiply through."
        );
    }

    private sealed record Limited(Plan Lower, Plan Body, Plan Upper);
}
