using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>The two moves of the active-set method: of one variable, and of all the superbasic ones. A move that changes the active set is a pivot.</summary>
internal sealed class Steps
{
    /// <summary>Relative to its terms: a smaller rate is level.</summary>
    public const double Level = 1e-12;

    private readonly Position position;
    private readonly Basis basis;
    private readonly Line line;
    private readonly SparseVector column;
    private readonly PivotReporter names;
    private readonly SolveContext context;
    private readonly int sense;

    public Steps(Position position, Statement statement, SolveContext context)
    {
        (this.position, basis, line, this.context, sense) = (
            position,
            position.Basis,
            new(position),
            context,
            (int)statement.Problem.Sense
        );
        (column, names) = (new(basis.RowCount), new(position.Engine, statement.Problem, statement.Region, context));
    }

    public long Pivots { get; private set; }

    /// <summary>The largest rate that a variable has followed since this was last cleared, relative to its terms.</summary>
    public double Steepest { get; set; }

    /// <summary>A direction from a feasible position in which the cost falls for ever, in the caller's units.</summary>
    public double[]? Ray { get; set; }

    /// <summary>The line on which one nonbasic variable rises.</summary>
    public Line Aim(int variable)
    {
        basis.SolveColumn(variable, column);
        line.Set(column, basis.Cost[variable]);
        return line;
    }

    /// <summary>Whether the variable that was aimed last can lower the cost.</summary>
    public bool Descends(int variable) => (line.Rate.Value < 0 ? basis.CanRise : basis.CanFall)[variable] > 0 && Note(line.Rate);

    /// <summary>Takes a rate that a variable can follow. Returns whether it is not level.</summary>
    public bool Note((double Value, double Terms) rate)
    {
        if (!(Math.Abs(rate.Value) > Level * rate.Terms && rate.Terms > 0))
            return false;
        Steepest = Math.Max(Steepest, Math.Abs(rate.Value) / rate.Terms);
        return true;
    }

    /// <summary>Moves one nonbasic variable while that lowers the cost. Returns false if it does not.</summary>
    public bool Follow(int variable)
    {
        Aim(variable);
        if (!Descends(variable))
            return false;
        var sign = line.Rate.Value < 0 ? 1.0 : -1.0;
        var (wasSuperbasic, range) = (position.IsSuperbasic(variable), RangeOf(variable, sign));
        var (row, furthest) = line.Block(column, sign, range);
        var length = line.Search(sign, furthest);
        if (!Move([variable], [1], sign * length, reached: length == range ? variable : -1))
            return false;
        if (length == furthest && row >= 0)
            Report(variable, Exchange(variable, row, leavesAtUpper: sign * column.Values[row] < 0), sign * length);
        else if (length == furthest || !wasSuperbasic)
            Report(variable, length == furthest ? variable : -1, sign * length);
        return true;
    }

    /// <summary>
    /// Moves several variables in proportion to their rates, while that lowers the cost. Only the last may start at a bound. If a bound
    /// cuts the step short, it returns the place of the one that moves freely no more. If that one has become basic, it also returns how
    /// fast it follows each of the others.
    /// </summary>
    public (int Place, double[]? Rates)? Advance(ReadOnlySpan<int> movers, Span<double> rates)
    {
        var (largest, ownRate, range, nearest) = (Dense.MaxAbs(rates), 0.0, double.PositiveInfinity, -1);
        column.Clear();
        for (var k = 0; k < rates.Length; k++)
        {
            if (!double.IsFinite(rates[k] /= largest))
                return null;
            if (rates[k] == 0)
                continue;
            basis.AddColumnTo(movers[k], rates[k], column);
            ownRate += basis.Cost[movers[k]] * rates[k];
            if (RangeOf(movers[k], rates[k]) / Math.Abs(rates[k]) is var reach && reach < range)
                (range, nearest) = (reach, k);
        }

        basis.Inverse.Solve(column);
        line.Set(column, ownRate);
        if (!(line.Rate.Value < 0))
            return null;
        var (row, furthest) = line.Block(column, 1, range);
        var length = line.Search(1, furthest);
        var newcomer = length > 0 && !position.IsSuperbasic(movers[^1]) ? movers.Length - 1 : -1;
        if (!Move(movers, rates, length, reached: length == range && nearest >= 0 ? movers[nearest] : -1))
            return null;
        var (place, followed) =
            length < furthest ? (-1, null)
            : row < 0 ? (nearest, null)
            : Successor(movers, row);
        var leaving = place < 0 ? -1 : movers[place];
        if (followed is not null)
        {
            var leavesAtUpper = column.Values[row] < 0;
            basis.SolveColumn(movers[place], column);
            leaving = Exchange(movers[place], row, leavesAtUpper);
        }

        if ((newcomer >= 0 ? newcomer : place) is >= 0 and var named)
            Report(movers[named], leaving, length * rates[named]);
        return place < 0 ? null : (place, followed);
    }

    /// <summary>The place of the mover with the largest pivot in a row, and how fast it must follow each to keep that row's variable still.</summary>
    private (int Place, double[]? Rates) Successor(ReadOnlySpan<int> movers, int row)
    {
        basis.PivotRow.SolveMultipliers(row);
        var (entries, best) = (new double[movers.Length], 0);
        for (var k = 0; k < entries.Length; k++)
            best = Math.Abs(entries[k] = position.Entry(movers[k], basis.PivotRow.Multipliers.Values)) > Math.Abs(entries[best]) ? k : best;
        return (best, entries[best] == 0 ? null : Dense.Moved(new double[entries.Length], -1 / entries[best], entries));
    }

    private double RangeOf(int variable, double sign) =>
        sign > 0 ? basis.Upper[variable] - basis.Value[variable] : basis.Value[variable] - basis.Lower[variable];

    /// <summary>Goes along the line. The variable that has reached its bound is put exactly there. Returns false if the line is endless.</summary>
    private bool Move(ReadOnlySpan<int> movers, ReadOnlySpan<double> rates, double step, int reached)
    {
        if (double.IsInfinity(step))
        {
            Ray ??= position.IsFeasible ? DirectionOf(movers, rates, Math.Sign(step)) : null;
            return false;
        }

        if (step == 0 && reached < 0)
            return true;
        position.MoveBasics(column, step);
        for (var k = 0; k < movers.Length; k++)
        {
            var (j, change) = (movers[k], step * rates[k]);
            var value =
                j != reached ? basis.Value[j] + change
                : change > 0 ? basis.Upper[j]
                : basis.Lower[j];
            position.Put(j, Math.Clamp(value, basis.Lower[j], basis.Upper[j]));
            Tell(j);
        }

        foreach (var term in line.Terms)
            position.Update(term);
        foreach (var row in context.Point is null ? [] : column.Nonzeros)
            Tell(basis.Basic[row]);
        return true;
    }

    private double[] DirectionOf(ReadOnlySpan<int> movers, ReadOnlySpan<double> rates, int sign)
    {
        var direction = new double[basis.Count];
        for (var k = 0; k < movers.Length; k++)
            direction[movers[k]] = rates[k];
        foreach (var row in column.Nonzeros)
            direction[basis.Basic[row]] = Math.Abs(column.Values[row]) > SimplexTolerances.Pivot ? -column.Values[row] : 0;
        return [.. direction.Take(basis.ColumnCount).Select((rate, j) => (sign * rate * position.Engine.UnitOf(j)) + 0.0)];
    }

    /// <summary>Returns the variable that has left.</summary>
    private int Exchange(int entering, int row, bool leavesAtUpper)
    {
        var leaving = basis.Basic[row];
        position.Exchange(entering, row, column.Values[row], (leavesAtUpper ? basis.BasicUpper : basis.BasicLower)[row]);
        Tell(leaving);
        return leaving;
    }

    private void Tell(int variable) => context.Point?.Set(variable, basis.ValueOf(variable) * position.Engine.UnitOf(variable));

    private void Report(int entering, int leaving, double step)
    {
        Pivots++;
        context.Pivot(
            position.IsFeasible ? 2 : 1,
            names.Named(entering),
            leaving < 0 ? -1 : names.Named(leaving),
            (step * position.Engine.UnitOf(entering)) + 0.0,
            sense * position.Value
        );
    }
}
