using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp;

/// <summary>
/// Natural units for a polyhedron, as powers of two: <c>x[j] = ColumnUnit[j]·x'[j]</c>, and row <c>i</c> is divided by
/// <c>RowUnit[i]</c>.
/// <para>
/// Alternate passes bring the mean logarithm of each line's entries to zero (Curtis and Reid's least squares). That leaves one
/// factor free for each connected block of the matrix, and the block's right-hand sides settle it. So the scaled problem is the
/// same whatever units the user chose. A limit that may stand for infinity settles it only where no other does.
/// </para>
/// </summary>
internal sealed record Scaling(double[] ColumnUnit, double[] RowUnit)
{
    private const int MostPasses = 20;

    /// <summary>Passes end when no column's logarithm moves by more. Units are rounded to whole bits anyway.</summary>
    private const double SettledBits = 0.2;

    /// <summary>A sum of more typical values than two to this power may come near the limits that count as far.</summary>
    private const double SumBits = 15;

    /// <param name="polyhedron">The constraints.</param>
    /// <param name="guide">An objective, which gives units to blocks that have no nonzero bound.</param>
    public static Scaling Of(Polyhedron polyhedron, LinearForm? guide = null)
    {
        var (columnLog, rowLog) = (new double[polyhedron.VariableCount], new double[polyhedron.RowCount]);
        Balance(polyhedron.Rows, columnLog, rowLog);
        Anchor(polyhedron, guide ?? LinearForm.Zero, columnLog, rowLog);
        return new(PowersOfTwo(columnLog), PowersOfTwo(rowLog));
    }

    /// <summary>One more row in these columns' units, and its own unit, which is its largest entry.</summary>
    public (LinearForm Line, double Unit) Apply(LinearForm row)
    {
        var entries = new double[row.Count];
        for (var k = 0; k < entries.Length; k++)
            entries[k] = row.Coefficients[k] * ColumnUnit[row.Columns[k]];
        var unit = row.IsConstant ? 1 : PowerOfTwo(Log(Dense.MaxAbs(entries)));
        return (new LinearForm(row.Columns, entries, 0).Times(1 / unit), unit);
    }

    /// <summary>The same matrix, in units in which a point's nonzero values are typically near one, unless a sum of them would then be far.</summary>
    public Scaling Around(double[] point)
    {
        var (sum, count) = (0.0, 0);
        for (var j = 0; j < point.Length; j++)
        {
            if (
                point[j] != 0
                && Math.Abs(point[j] / ColumnUnit[j]) is < SimplexTolerances.Far and > 1 / SimplexTolerances.LongStep and var size
            )
            {
                (sum, count) = (sum + Log(size), count + 1);
            }
        }

        var factor = PowerOfTwo(Math.Min(0, (sum / Math.Max(1, count)) + Math.Max(0, Log(count) - SumBits)));
        return new(Array.ConvertAll(ColumnUnit, unit => factor * unit), Array.ConvertAll(RowUnit, unit => factor * unit));
    }

    /// <summary>The rows in these units.</summary>
    public SparseMatrix Apply(SparseMatrix rows) => rows.Scaled(Array.ConvertAll(RowUnit, unit => 1 / unit), ColumnUnit);

    /// <summary>log₂|x| to within 0.09, read from the bits.</summary>
    public static double Log(double x) => (BitConverter.DoubleToInt64Bits(Math.Abs(x)) / (double)(1L << 52)) - 1023;

    public static double PowerOfTwo(double log) =>
        BitConverter.Int64BitsToDouble((1023 + (long)Math.Round(Math.Clamp(log, -900, 900))) << 52);

    private static double[] PowersOfTwo(double[] logs)
    {
        foreach (ref var log in logs.AsSpan())
            log = PowerOfTwo(log);
        return logs;
    }

    private static void Balance(SparseMatrix rows, double[] columnLog, double[] rowLog)
    {
        var (sums, counts) = (new double[columnLog.Length], new int[columnLog.Length]);
        foreach (var j in rows.Index.AsSpan(0, rows.EntryCount))
            counts[j]++;
        for (var (pass, change) = (0, double.PositiveInfinity); pass < MostPasses && change > SettledBits; pass++)
        {
            change = 0;
            for (var i = 0; i < rowLog.Length; i++)
            {
                var columns = rows.Indices(i);
                var values = rows.Values(i);
                var sum = 0.0;
                for (var k = 0; k < columns.Length; k++)
                    sum += Log(values[k]) + columnLog[columns[k]];
                rowLog[i] = sum / Math.Max(1, columns.Length);
                for (var k = 0; k < columns.Length; k++)
                    sums[columns[k]] += rowLog[i] - Log(values[k]);
            }

            for (var j = 0; j < columnLog.Length; j++)
            {
                var log = sums[j] / Math.Max(1, counts[j]);
                change = counts[j] > 1 ? Math.Max(change, Math.Abs(log - columnLog[j])) : change;
                (columnLog[j], sums[j]) = (log, 0);
            }
        }
    }

    private static void Anchor(Polyhedron polyhedron, LinearForm guide, double[] columnLog, double[] rowLog)
    {
        var rows = polyhedron.Rows;
        var block = Blocks(rows);
        var shift = Dense.Filled(columnLog.Length, double.NaN);
        var samples = new List<(int Block, double Log)>();
        var standIns = new List<(int Block, double Log)>();
        for (var i = 0; i < rowLog.Length; i++)
        {
            if (rows.Indices(i) is [var first, ..])
                SampleLimits(block[first], polyhedron.RowLower[i], polyhedron.RowUpper[i], rowLog[i]);
        }

        Settle();
        for (var j = 0; j < columnLog.Length; j++)
            SampleLimits(block[j], polyhedron.Lower[j], polyhedron.Upper[j], columnLog[j]);
        Settle();
        standIns.Sort();
        foreach (var (inBlock, log) in standIns)
            shift[inBlock] = double.IsNaN(shift[inBlock]) ? log : shift[inBlock];

        var (total, count) = guide.Constant == 0 ? (0.0, 0) : (Log(guide.Constant), 1);
        for (var k = 0; k < guide.Count; k++)
        {
            if (shift[block[guide.Columns[k]]] is not double.NaN and var known)
                (total, count) = (total + Log(guide.Coefficients[k]) + columnLog[guide.Columns[k]] + known, count + 1);
        }

        for (var k = 0; k < guide.Count; k++)
            Sample(block[guide.Columns[k]], 0, 1 / guide.Coefficients[k], columnLog[guide.Columns[k]] - (total / Math.Max(1, count)));
        Settle();

        for (var j = 0; j < columnLog.Length; j++)
            columnLog[j] += ShiftOf(j);
        for (var i = 0; i < rowLog.Length; i++)
        {
            rowLog[i] = rows.Indices(i) is [var first, ..]
                ? rowLog[i] + ShiftOf(first)
                : Size(polyhedron.RowLower[i], polyhedron.RowUpper[i]) ?? 0;
        }

        double ShiftOf(int column) => double.IsNaN(shift[block[column]]) ? 0 : shift[block[column]];

        void SampleLimits(int inBlock, double lower, double upper, double unitLog)
        {
            if (!double.IsNaN(shift[inBlock]))
                return;
            var (hasLower, hasUpper) = (!Polyhedron.MayStandForInfinity(-upper, -lower), !Polyhedron.MayStandForInfinity(lower, upper));
            Sample(inBlock, hasLower ? lower : 0, hasUpper ? upper : 0, unitLog);
            if (Size(hasLower ? 0 : lower, hasUpper ? 0 : upper) is { } log)
                standIns.Add((inBlock, log - unitLog));
        }

        void Sample(int inBlock, double lower, double upper, double unitLog)
        {
            if (double.IsNaN(shift[inBlock]) && Size(lower, upper) is { } log)
                samples.Add((inBlock, log - unitLog));
        }

        // The lower quartile, because loose limits are common and tiny ones are not.
        void Settle()
        {
            samples.Sort();
            for (int first = 0, end; first < samples.Count; first = end)
            {
                for (end = first; end < samples.Count && samples[end].Block == samples[first].Block;)
                    end++;
                shift[samples[first].Block] = samples[first + ((end - first - 1) / 4)].Log;
            }

            samples.Clear();
        }
    }

    private static double? Size(double lower, double upper)
    {
        var least = Math.Min(
            lower == 0 ? double.PositiveInfinity : Math.Abs(lower),
            upper == 0 ? double.PositiveInfinity : Math.Abs(upper)
        );
        return double.IsFinite(least) ? Log(least) : null;
    }

    /// <summary>For each column, a representative of the columns that rows connect it to.</summary>
    private static int[] Blocks(SparseMatrix rows)
    {
        var parent = Enumerable.Range(0, rows.Width).ToArray();
        for (var i = 0; i < rows.LineCount; i++)
        {
            var columns = rows.Indices(i);
            for (var k = 1; k < columns.Length; k++)
                parent[Root(columns[k])] = Root(columns[0]);
        }

        for (var j = 0; j < parent.Length; j++)
            parent[j] = Root(j);
        return parent;

        int Root(int j)
        {
            while (parent[j] != j)
                j = parent[j] = parent[parent[j]];
            return j;
        }
    }
}
