using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Presolve;

/// <summary>
/// Takes out rows and columns whose part in an optimal basis follows from the rest (Andersen and Andersen). The smaller program only
/// finds a basis for the original one to start from, so a reduction that rounding error misleads costs pivots and never the answer.
/// </summary>
internal sealed class Presolver
{
    private const int FewestRows = 40;
    private const int MostPasses = 12;

    /// <summary>With less taken out, the smaller program does not repay its setting up.</summary>
    private const double LeastShareRemoved = 0.04;

    /// <summary>A pivot is at least this share of its row's largest entry, and a substitution adds at most so many entries.</summary>
    private const double StableShare = 0.01;
    private const int MostFill = 2;

    /// <summary>Longer columns are not examined for implied bounds.</summary>
    private const int LongestColumn = 12;

    /// <summary>No column is solved for in a longer row, since each look at one takes its whole length.</summary>
    private const int LongestRow = 5000;

    private const int PollInterval = 32;

    /// <summary>A later pass must make more than one reduction for so many rows to earn another.</summary>
    private const int RowsForEachReduction = 500;

    private readonly EditableProgram program;
    private readonly Postsolver undo;
    private readonly int n;
    private readonly Activity[] activities;
    private int reductions;

    private Presolver(Polyhedron polyhedron, Ratio ratio) =>
        (program, undo, n, activities) = (
            new(polyhedron, ratio),
            new(polyhedron.VariableCount, polyhedron.RowCount),
            polyhedron.VariableCount,
            new Activity[polyhedron.RowCount]
        );

    /// <summary>Null if little can be taken out, or if the program seems infeasible, which the original must then show.</summary>
    public static ReducedProgram? Reduce(Polyhedron polyhedron, Ratio ratio, Budget budget)
    {
        if (polyhedron.RowCount < FewestRows)
            return null;
        var presolver = new Presolver(polyhedron, ratio);
        for (var (pass, before) = (0, -1); pass < MostPasses && presolver.reductions > before; pass++)
        {
            before = presolver.reductions + (pass == 0 ? 0 : polyhedron.RowCount / RowsForEachReduction);
            presolver.Pass(budget);
        }

        if (presolver.reductions < LeastShareRemoved * polyhedron.RowCount)
            return null;
        var (smaller, smallerRatio, columns, rows) = presolver.program.Remainder();
        return smaller.HasCrossedLimits || (smallerRatio.IsAffine && smallerRatio.Denominator.Constant <= 0)
            ? null
            : new(smaller, smallerRatio, columns, rows, presolver.undo);
    }

    private void Pass(Budget budget)
    {
        for (var i = 0; i < activities.Length; i++)
        {
            if (TakeChange(n + i, budget))
                ReduceRow(i);
        }

        for (var j = 0; j < n; j++)
        {
            if (TakeChange(j, budget))
                ReduceColumn(j);
        }
    }

    private bool TakeChange(int index, Budget budget)
    {
        if (index % PollInterval == 0)
            budget.Poll();
        (var hasChanged, program.HasChanged[index]) = (program.HasChanged[index], false);
        return hasChanged && !program.IsGone[index];
    }

    /// <summary>A row that has changed since its activity was worked out is worked out again, and stays marked for the next pass.</summary>
    private Activity ActivityOf(int row) => program.HasChanged[n + row] ? Activity.Of(program, row) : activities[row];

    private void ReduceRow(int i)
    {
        var (activity, lower, upper) = (activities[i] = Activity.Of(program, i), program.RowLower[i], program.RowUpper[i]);
        var slack = Tolerances.Vanishing * activity.Magnitude;
        if (activity.Least >= lower - slack && activity.Greatest <= upper + slack)
            Drop(i);
        else if (program.Rows.Count[i] == 1)
            TurnIntoBounds(i);
        else if (Math.Abs(activity.Least - upper) <= slack || Math.Abs(activity.Greatest - lower) <= slack)
            Force(i, toLeast: Math.Abs(activity.Least - upper) <= slack);
        else if (program.Rows.Count[i] == 2 && lower == upper)
            MergePair(i);
    }

    private void Drop(int row)
    {
        program.RemoveRow(row);
        reductions++;
    }

    private void Fix(int j, bool atUpper)
    {
        undo.Fixed(j, atUpper, (atUpper ? program.Upper : program.Lower)[j]);
        program.RemoveColumn(j, (atUpper ? program.Upper : program.Lower)[j]);
    }

    /// <summary>Narrows a column's bounds to <c>low ≤ factor·x + shift ≤ high</c>, the limits of what goes. Notes which side of that each new bound is.</summary>
    private void Inherit(int j, int from, double factor, double shift, double low, double high)
    {
        var (lower, upper) = (((factor > 0 ? low : high) - shift) / factor, ((factor > 0 ? high : low) - shift) / factor);
        undo.Inherited(j, from, lower > program.Lower[j] || low == high, upper < program.Upper[j] || low == high, isReversed: factor < 0);
        (lower, upper) = (Math.Max(lower, program.Lower[j]), Math.Min(upper, program.Upper[j]));
        program.SetBounds(j, Tolerances.Add(upper, -lower, Tolerances.Vanishing) == 0 ? upper : lower, upper);
    }

    private void TurnIntoBounds(int i)
    {
        // A row's slack is minus its activity.
        Inherit(program.Rows.Indices(i)[0], n + i, -program.Rows.Values(i)[0], 0, -program.RowUpper[i], -program.RowLower[i]);
        Drop(i);
    }

    private void Force(int i, bool toLeast)
    {
        while (program.Rows.Count[i] > 0)
            Fix(program.Rows.Indices(i)[0], atUpper: program.Rows.Values(i)[0] > 0 != toLeast);
        Drop(i);
    }

    private void MergePair(int i)
    {
        var (columns, values) = (program.Rows.Indices(i).ToArray(), program.Rows.Values(i).ToArray());
        var goes = program.Columns.Count[columns[0]] <= program.Columns.Count[columns[1]] ? 0 : 1;
        goes = Math.Abs(values[goes]) >= StableShare * StableShare * Math.Abs(values[1 - goes]) ? goes : 1 - goes;
        var solved = program.Substitute(columns[goes], i);
        undo.Substituted(columns[goes], i, solved);
        Inherit(
            columns[1 - goes],
            columns[goes],
            solved.Coefficients[0],
            solved.Constant,
            program.Lower[columns[goes]],
            program.Upper[columns[goes]]
        );
        Drop(i);
    }

    private void ReduceColumn(int j)
    {
        if (program.Lower[j] == program.Upper[j])
        {
            Fix(j, atUpper: false);
            reductions++;
        }
        else if (!FixIfUnopposed(j) && program.Columns.Count[j] is > 0 and <= LongestColumn && PivotRow(j) is >= 0 and var row)
        {
            Eliminate(j, row);
        }
    }

    /// <summary>A variable that neither the objective nor any row keeps from a bound can stay there.</summary>
    private bool FixIfUnopposed(int j)
    {
        if (program.SlopeOf(j) is not { } slope)
            return false;
        var (mayFall, mayRise) = (slope >= 0 && double.IsFinite(program.Lower[j]), slope <= 0 && double.IsFinite(program.Upper[j]));
        for (var k = 0; k < program.Columns.Count[j] && (mayFall || mayRise); k++)
        {
            var (i, isPositive) = (program.Columns.Indices(j)[k], program.Columns.Values(j)[k] > 0);
            mayFall &= double.IsInfinity(isPositive ? program.RowLower[i] : program.RowUpper[i]);
            mayRise &= double.IsInfinity(isPositive ? program.RowUpper[i] : program.RowLower[i]);
        }

        if (mayFall || mayRise)
            Fix(j, atUpper: !mayFall);
        reductions += mayFall || mayRise ? 1 : 0;
        return mayFall || mayRise;
    }

    /// <summary>The shortest equation that can be solved for the column without much fill, or -1.</summary>
    private int PivotRow(int j)
    {
        var (best, count) = (-1, program.Columns.Count[j]);
        for (var k = 0; k < count; k++)
        {
            var (i, length) = (program.Columns.Indices(j)[k], program.Rows.Count[program.Columns.Indices(j)[k]]);
            if (
                program.RowLower[i] == program.RowUpper[i]
                && length <= LongestRow
                && ((count - 1) * (length - 1)) - count - length + 1 <= MostFill
                && (best < 0 || length < program.Rows.Count[best])
                && Math.Abs(program.Columns.Values(j)[k]) >= StableShare * Dense.MaxAbs(program.Rows.Values(i))
            )
            {
                best = i;
            }
        }

        return best;
    }

    /// <summary>A column in one equation is that row's slack. Any other can go only if the rows already keep it within its bounds.</summary>
    private void Eliminate(int j, int row)
    {
        if (program.Columns.Count[j] == 1)
        {
            var (entry, side) = (program.Columns.Values(j)[0], program.RowLower[row]);
            undo.BecameSlack(j, row, entry, program.Substitute(j, row));
            var (least, greatest) =
                entry > 0 ? (entry * program.Lower[j], entry * program.Upper[j]) : (entry * program.Upper[j], entry * program.Lower[j]);
            (program.RowLower[row], program.RowUpper[row], program.HasChanged[n + row]) = (
                Tolerances.Add(side, -greatest),
                Tolerances.Add(side, -least),
                true
            );
            reductions++;
        }
        else if (HasImpliedBounds(j))
        {
            undo.Substituted(j, row, program.Substitute(j, row));
            Drop(row);
        }
    }

    private bool HasImpliedBounds(int j)
    {
        var (lower, upper) = (program.Lower[j], program.Upper[j]);
        var (hasLower, hasUpper) = (double.IsInfinity(lower), double.IsInfinity(upper));
        for (var k = 0; k < program.Columns.Count[j] && !(hasLower && hasUpper); k++)
        {
            var (i, entry) = (program.Columns.Indices(j)[k], program.Columns.Values(j)[k]);
            var (least, greatest) = ActivityOf(i).Without(entry, lower, upper);
            var (low, high) = (program.RowLower[i] - greatest, program.RowUpper[i] - least);
            hasLower |= (entry > 0 ? low : high) / entry >= lower;
            hasUpper |= (entry > 0 ? high : low) / entry <= upper;
        }

        return hasLower && hasUpper;
    }

    /// <summary>A row's range over the bounds: the finite part of each end, and how many of its terms are infinite.</summary>
    private readonly record struct Activity(double Low, int OpenBelow, double High, int OpenAbove, double Magnitude)
    {
        public double Least => OpenBelow > 0 ? double.NegativeInfinity : Low;

        public double Greatest => OpenAbove > 0 ? double.PositiveInfinity : High;

        public static Activity Of(EditableProgram program, int row)
        {
            var (low, below, high, above, magnitude) = (0.0, 0, 0.0, 0, 0.0);
            var columns = program.Rows.Indices(row);
            var values = program.Rows.Values(row);
            for (var k = 0; k < columns.Length; k++)
            {
                var (a, b) = (values[k] * program.Lower[columns[k]], values[k] * program.Upper[columns[k]]);
                var (least, greatest) = (double.MinNative(a, b), double.MaxNative(a, b));
                (low, below) = double.IsFinite(least) ? (low + least, below) : (low, below + 1);
                (high, above) = double.IsFinite(greatest) ? (high + greatest, above) : (high, above + 1);
                magnitude += double.MinNative(Math.Abs(a), Math.Abs(b)) is var size && double.IsFinite(size) ? size : 0;
            }

            return new(low, below, high, above, magnitude);
        }

        public (double Least, double Greatest) Without(double entry, double lower, double upper)
        {
            var (least, greatest) = entry > 0 ? (entry * lower, entry * upper) : (entry * upper, entry * lower);
            return (
                double.IsFinite(least) ? Least - least
                : OpenBelow > 1 ? least
                : Low,
                double.IsFinite(greatest) ? Greatest - greatest
                : OpenAbove > 1 ? greatest
                : High
            );
        }
    }
}
