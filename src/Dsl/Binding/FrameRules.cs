namespace Plm.Dsl.Binding;

/// <summary>Decides which cells an operation on arrays has.</summary>
internal sealed class FrameRules(BindingContext context)
{
    /// <summary>
    /// For sums, comparisons and functions. The cells are those of the widest operand, and of one with variables if there is a
    /// choice, so no variable is dropped. If another operand lacks such a cell, lowering says so.
    /// </summary>
    public Frame CellByCell(IReadOnlyList<Operand> operands)
    {
        var axes = Widest(operands).Frame.Axes;
        var widest = operands.Where(operand => operand.Frame.Axes.Length == axes.Length).ToList();
        var deciding = widest.Exists(operand => !operand.Plan.IsConstant) ? widest.FindAll(operand => !operand.Plan.IsConstant) : widest;
        var sparse = deciding.FindAll(operand => operand.Frame.Tuples.Length > 0);
        if (sparse.Count == 0 || (sparse.Count < deciding.Count && !deciding[0].Plan.IsConstant))
            return new(axes, []);
        if (sparse.Find(other => !other.Frame.Tuples.ToHashSet().SetEquals(sparse[0].Frame.Tuples)) is { } different)
        {
            throw context.Fail(
                Rule.IndexMismatch,
                different.Span,
                $"{context.Quote(sparse[0].Span)} has cells for {Names(sparse[0])}, but {context.Quote(different.Span)} "
                    + $"for {Names(different)}. Write subscripts, and name the set to run over."
            );
        }

        return new(axes, sparse[0].Frame.Tuples);

        static string Names(Operand operand) => Text.List(operand.Frame.Tuples.Select(extent => Text.Code(extent.Set.Name)));
    }

    /// <summary>A product has a cell only where all its factors do. A divisor that lacks a cell is not zero there, so it removes none.</summary>
    public Frame Multiplied(IReadOnlyList<Chained<Operand>> factors)
    {
        var widest = Widest([.. factors.Select(factor => factor.Operand)]).Frame;
        var multipliers = factors.Where(factor => !factor.Inverts).Select(factor => factor.Operand.Frame).ToList();
        var inherited = multipliers.Exists(frame => frame.Axes.Length == widest.Axes.Length) ? [] : widest.Tuples;
        return new(widest.Axes, [.. multipliers.SelectMany(frame => frame.Tuples).Concat(inherited).Distinct()]);
    }

    /// <summary>Sums one index away. A row with no entries stays, as a sum of nothing.</summary>
    public (Loop[] Loops, Frame Remaining) Contract(Frame frame, Index axis, TextSpan span)
    {
        Index[] others = [.. frame.Axes.Where(other => other != axis)];
        var crossing = Array.FindAll(frame.Tuples, extent => extent.Indices.Contains(axis));
        var remaining = frame.Tuples.Except(crossing).ToList();
        foreach (var extent in crossing.Where(extent => extent.Indices.Length > 2))
        {
            Index[] kept = [.. extent.Indices.Where(other => other != axis)];
            remaining.Add(new(context.Project(extent, kept, span), kept));
        }

        return (new Frame(frame.Axes, crossing).Loops(others), new(others, [.. remaining]));
    }

    /// <summary>With a set twice on one side and once on the other, nothing says which of the two is meant.</summary>
    public void RequireClearMatch(Frame wide, Operand narrow)
    {
        if (Array.Find(narrow.Frame.Axes, axis => narrow.Frame.CountOf(axis.Set) != wide.CountOf(axis.Set)) is { } repeated)
        {
            throw context.Fail(
                Rule.IndexMismatch,
                narrow.Span,
                $"{Text.Code(repeated.Set.Name)} is an index more than once here, so {context.Quote(narrow.Span)} could follow either. Write subscripts."
            );
        }
    }

    private Operand Widest(IReadOnlyList<Operand> operands)
    {
        var widest = operands.MaxBy(operand => operand.Frame.Axes.Length) ?? operands[0];
        foreach (var operand in operands.Where(operand => !operand.Frame.IsScalar))
        {
            if (operand.Frame.Axes.Except(widest.Frame.Axes).Any())
            {
                throw context.Fail(
                    Rule.IndexMismatch,
                    operand.Span,
                    $"{context.Quote(widest.Span)} runs over {widest.Frame.Description}, but "
                        + $"{context.Quote(operand.Span)} over {operand.Frame.Description}. Add one of them up with `sum`, or write subscripts."
                );
            }

            RequireClearMatch(widest.Frame, operand);
        }

        return widest;
    }
}
