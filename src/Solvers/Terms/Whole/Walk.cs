using System.Runtime.InteropServices;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Terms.Whole;

/// <summary>A feasible point that moves by whole steps, with the values of its rows and terms. A move costs only the entries that it touches.</summary>
internal sealed class Walk
{
    /// <summary>Relative to a row's value: a sum of steps may pass its limit by this much.</summary>
    public const double Drift = 1e-12;

    private readonly Polyhedron polyhedron;
    private readonly SmoothCost cost;
    private readonly int[] whole;
    private readonly double[] linear;
    private readonly SparseMatrix rowsOf;
    private readonly SparseMatrix formsOf;

    /// <summary>A variable that is in a row, and whose first form is the given one.</summary>
    private readonly Dictionary<(int Row, int Form), int> crossings = [];

    /// <summary>The variables above their lower bounds: all of them, and by their first forms.</summary>
    private readonly List<int> inUse = [];
    private readonly List<int>[] inForm;
    private readonly List<(int Term, double Value)> replaced = [];
    private double[] point = [];
    private double[] rows = [];
    private double[] forms = [];
    private double[] values = [];

    public Walk(Polyhedron polyhedron, int[] whole, SmoothCost cost)
    {
        (this.polyhedron, this.whole, this.cost) = (polyhedron, whole, cost);
        (linear, rowsOf) = (new double[polyhedron.VariableCount], polyhedron.Rows.Transpose());
        formsOf = new SparseMatrix([0], [], [], linear.Length).Append(cost.Forms).Transpose();
        inForm = [.. cost.Forms.Select(_ => new List<int>())];
        cost.Linear.AddTo(linear, 1);
        var lists = polyhedron.RowLower.Select(_ => new List<int>()).ToArray();
        foreach (var j in whole.OrderByDescending(j => Dense.MaxAbs(formsOf.Values(j))))
        {
            foreach (var row in rowsOf.Indices(j))
            {
                crossings.TryAdd((row, FormOf(j)), j);
                lists[row].Add(j);
            }
        }

        Partners = Array.ConvertAll(lists, list => list.ToArray());
    }

    public SmoothCost Cost => cost;

    /// <summary>The whole variables of each row, those with the largest effects first.</summary>
    public int[][] Partners { get; }

    /// <summary>The steps of the next move, which the caller writes.</summary>
    public List<(int Variable, int Step)> Move { get; } = [];

    public ReadOnlySpan<double> Point => point;

    public ReadOnlySpan<double> Forms => forms;

    public ReadOnlySpan<int> InUse => CollectionsMarshal.AsSpan(inUse);

    /// <summary>The entries that a step of one variable reads, on average.</summary>
    public double Effort => 1 + ((formsOf.EntryCount + rowsOf.EntryCount) / (double)linear.Length);

    public ReadOnlySpan<int> InUseIn(int form) => CollectionsMarshal.AsSpan(inForm[form]);

    public ReadOnlySpan<int> RowsOf(int variable) => rowsOf.Indices(variable);

    /// <summary>A variable's first form, or -1.</summary>
    public int FormOf(int variable) => formsOf.Indices(variable) is [var first, ..] ? first : -1;

    /// <summary>What a step of a variable adds to its first form, and to the affine cost.</summary>
    public (double Effect, double Price) StepOf(int variable) => (formsOf.Values(variable)[0], linear[variable]);

    /// <summary>A variable of the row in that form, or -1.</summary>
    public int Crossing(int row, int form) => crossings.GetValueOrDefault((row, form), -1);

    public double[] BeforeMove()
    {
        double[] before = [.. point];
        Move.ForEach(part => before[part.Variable] -= part.Step);
        return before;
    }

    public void Load(double[] start)
    {
        (point, forms) = ([.. start], Array.ConvertAll(cost.Forms, form => form.At(start)));
        rows = [.. Enumerable.Range(0, polyhedron.RowCount).Select(i => polyhedron.Rows.Dot(i, start))];
        values = [.. Enumerable.Range(0, cost.TermCount).Select(ValueOf)];
        inUse.Clear();
        Array.ForEach(inForm, list => list.Clear());
        foreach (var j in whole.Where(j => point[j] > polyhedron.Lower[j]))
            Mark(j, isUsed: true);
    }

    /// <summary>The median rate at which the cost changes with a variable that is in use.</summary>
    public double Worth()
    {
        var rates = (inUse.Count > 0 ? inUse : [.. whole]).ConvertAll(j =>
        {
            var rate = linear[j];
            foreach (var (form, entry) in formsOf.Indices(j).ToArray().Zip(formsOf.Values(j).ToArray()))
            {
                var (term, second) = Math.DivRem(form, cost.Width);
                var jet = cost.Term(term, forms[cost.Width * term], forms[(cost.Width * (term + 1)) - 1]);
                rate += entry * (second == 0 ? jet.U : jet.V);
            }

            return Math.Abs(rate);
        });
        rates.Sort();
        return rates[rates.Count / 2];
    }

    /// <summary>Makes the move if it keeps to the limits and costs no more than is allowed, and returns what it costs.</summary>
    public double? Try(double allowed)
    {
        var (rise, holds) = (0.0, true);
        foreach (var (j, step) in Move)
        {
            (point[j], rise) = (point[j] + step, rise + (step * linear[j]));
            rowsOf.AddLineTo(j, rows, step);
        }

        foreach (var (j, _) in Move)
        {
            holds &= point[j] >= polyhedron.Lower[j] && point[j] <= polyhedron.Upper[j];
            foreach (var i in rowsOf.Indices(j))
                holds &= Math.Max(polyhedron.RowLower[i] - rows[i], rows[i] - polyhedron.RowUpper[i]) <= Drift * (1 + Math.Abs(rows[i]));
        }

        if (holds && (rise += Revalue()) <= allowed)
        {
            foreach (var j in Move.Select(part => part.Variable).Distinct().Where(j => point[j] > polyhedron.Lower[j] != inUse.Contains(j)))
                Mark(j, point[j] > polyhedron.Lower[j]);
            return rise;
        }

        foreach (var (j, step) in Move)
        {
            point[j] -= step;
            rowsOf.AddLineTo(j, rows, -step);
            if (holds)
                formsOf.AddLineTo(j, forms, -step);
        }

        for (var k = holds ? replaced.Count - 1 : -1; k >= 0; k--)
            values[replaced[k].Term] = replaced[k].Value;
        return null;
    }

    private double ValueOf(int term) => cost.Term(term, forms[cost.Width * term], forms[(cost.Width * (term + 1)) - 1]).Value;

    private void Mark(int variable, bool isUsed)
    {
        foreach (var list in FormOf(variable) is >= 0 and var form ? (ReadOnlySpan<List<int>>)[inUse, inForm[form]] : [inUse])
        {
            if (isUsed)
                list.Add(variable);
            else
                list.Remove(variable);
        }
    }

    /// <summary>Moves the forms, and returns the change in the terms.</summary>
    private double Revalue()
    {
        var rise = 0.0;
        replaced.Clear();
        foreach (var (j, step) in Move)
            formsOf.AddLineTo(j, forms, step);
        for (var k = 0; k < Move.Count; k++)
        {
            var own = formsOf.Indices(Move[k].Variable);
            var isRepeat = false;
            for (var earlier = 0; earlier < k; earlier++)
                isRepeat |= own.SequenceEqual(formsOf.Indices(Move[earlier].Variable));
            foreach (var form in isRepeat ? [] : own)
            {
                if (form / cost.Width is var term && replaced is [.., var (last, _)] && last == term)
                    continue;
                replaced.Add((term, values[term]));
                rise -= values[term] - (values[term] = ValueOf(term));
            }
        }

        return rise;
    }
}
