using Plm.Runtime.Solving;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Dsl.Formats;

/// <summary>
/// Puts the <c>used</c> terms of constraints back into an export that was made without them. Each quantity gets a binary y and the row
/// <c>quantity ≤ U·y</c>, where U is as far as the other rows let it go. A quantity with a charge has its binary already.
/// </summary>
internal sealed class UsedInRows(ExportedProgram program, BuiltModel model, CancellationToken cancellation)
{
    private readonly Ranges ranges = new(program.Polyhedron, new(null, cancellation));
    private readonly Dictionary<LinearForm, List<(LinearForm Quantity, int Binary)>> binaries = new(ParallelForms.Comparer);
    private readonly List<LinearRow> ties = [];
    private readonly List<string> names = [];

    /// <param name="sources">The constraints of the program's first rows.</param>
    /// <exception cref="ModelException">A quantity has no upper bound.</exception>
    public ExportedProgram Restore(IReadOnlyList<RowSource> sources)
    {
        foreach (var (quantity, binary) in program.Indicators)
            Alike(quantity).Add((quantity, binary));
        var rows = Enumerable
            .Range(0, program.Polyhedron.RowCount)
            .Select(i => Restored(i, i < sources.Count ? model.Problem.Constraints[sources[i].Constraint].Terms : []))
            .ToList();
        var box = Polyhedron.Box(program.Polyhedron.Lower, program.Polyhedron.Upper);
        return program with
        {
            Polyhedron = box.WithVariables(new double[ties.Count], Dense.Filled(ties.Count, 1)).With([.. rows, .. ties]),
            Columns = [.. program.Columns, .. names.Select(name => $"used.{name}")],
            Rows = [.. program.Rows, .. names.Select(name => $"tie.{name}")],
            Whole = [.. program.Whole, .. Enumerable.Range(program.Columns.Length, ties.Count)],
            Point = program.Point is { } point ? [.. point, .. ties.Select(_ => 1.0)] : null,
            Notes =
            [
                .. program.Notes,
                "Each `used` in a constraint is a binary, which is 1 wherever its quantity is positive, and may be 1 elsewhere.",
            ],
        };
    }

    private LinearRow Restored(int row, Term[] terms)
    {
        var form = new LinearFormBuilder();
        form.Add(1, program.Polyhedron.Rows.Form(row));
        foreach (var (weight, node) in terms)
            form.Add(weight, BinaryOf(node));
        return new(form.Build(), program.Polyhedron.RowLower[row], program.Polyhedron.RowUpper[row]);
    }

    private List<(LinearForm Quantity, int Binary)> Alike(LinearForm quantity) =>
        binaries.TryGetValue(quantity, out var found) ? found : binaries[quantity] = [];

    private int BinaryOf(Node used)
    {
        var quantity = used.Arguments[0].Linear;
        var alike = Alike(quantity);
        if (alike.FindIndex(known => quantity.ProportionTo(known.Quantity) > 0) is >= 0 and var k)
            return alike[k].Binary;
        var binary = program.Columns.Length + ties.Count;
        ties.Add(LinearRow.AtMost(quantity.Plus(-Greatest(quantity, used.Origin), LinearForm.Variable(binary)), 0));
        names.Add(quantity is { Columns: [var j], Constant: 0 } ? program.Columns[j] : $"term{ties.Count}");
        alike.Add((quantity, binary));
        return binary;
    }

    private double Greatest(LinearForm quantity, int place)
    {
        double most;
        try
        {
            // With no feasible point, any U leaves none.
            most = -ranges.Least(Ratio.Of(quantity.Times(-1)))?.Value ?? 1;
        }
        catch (UnfinishedException)
        {
            cancellation.ThrowIfCancellationRequested();
            most = quantity.RangeOver(program.Polyhedron.Lower, program.Polyhedron.Upper).Greatest;
        }

        return double.IsFinite(most)
            ? most
            : throw ExportedProgram.NeedsBound(model, place, $"the quantity in `{model.Source.Excerpt(place)}`");
    }
}
