using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

// What the rows imply for a part's box, without a linear program.
internal sealed partial class RelaxationProof
{
    /// <summary>A continuous range must lose this share before that is passed on.</summary>
    private const double WorthPassingOn = 0.3;

    /// <summary>Room that is left over from terms this many times larger may have lost digits.</summary>
    private const double Cancelling = 1000;

    /// <summary>A propagation looks at no more rows than this many times their number, since whole ranges can shrink by one for ever.</summary>
    private const int MostSweeps = 10;

    private readonly Queue<int> queue = [];
    private bool[] isQueued = [];

    /// <summary>The entries of rows that propagation has read.</summary>
    public long Reads { get; private set; }

    /// <summary>The lifting's rows and then its conditions, over the indicators too.</summary>
    public Polyhedron Rows => field ??= Lifting.WithIndicators.With([.. Lifting.Conditions.Select(form => LinearRow.AtMost(form, 0))]);

    public SparseMatrix Columns => field ??= Rows.Rows.Transpose();

    /// <summary>Takes the bounds that the rows imply. A charged column keeps zero as its lower bound.</summary>
    public void Propagate()
    {
        var (lower, upper) = (Lower.ToArray(), Upper.ToArray());
        ImpliedBounds.Tighten(Lifting.Polyhedron, lower, upper);
        for (var j = 0; j < Lifting.ColumnCount; j++)
        {
            Narrow(Rounded(new(new(j), IsUpper: true, upper[j])));
            if (!Lifting.HasIndicator[j])
                Narrow(Rounded(new(new(j), IsUpper: false, lower[j])));
        }
    }

    /// <summary>Follows the part's latest changes through the rows. Returns false if that leaves no point, and drops the part.</summary>
    public bool Follow()
    {
        if (isQueued.Length == 0)
        {
            isQueued = new bool[Rows.RowCount + 1];
            for (var i = 0; i < Rows.RowCount; i++)
                Enqueue(i);
        }

        var (hasPoint, left) = (true, 100 + (MostSweeps * Rows.RowCount));
        while (hasPoint)
        {
            for (var news = TakeNews(); hasPoint && !news.IsEmpty; news = TakeNews())
            {
                foreach (var change in news)
                    hasPoint &= PassOn(change.Column);
            }

            if (left-- == 0 || !queue.TryDequeue(out var row))
                break;
            hasPoint &= Squeeze(row, 1, Rows.RowUpper[row]) && Squeeze(row, -1, -Rows.RowLower[row]);
            isQueued[row] = false;
        }

        while (queue.TryDequeue(out var row))
            isQueued[row] = false;
        if (hasPoint && Array.TrueForAll(Lifting.Products, Divide))
            return true;
        Drop();
        return false;
    }

    /// <summary>
    /// Follows both values of a whole column that has two, at the root. What holds for both is taken into the box. What holds for one is
    /// returned as cuts that tie a bound to the column.
    /// </summary>
    public List<Cut> Probe(Column column)
    {
        var (low, cuts) = (Lower[column], new List<Cut>());
        if (Focus != Root || !Lifting.IsWhole[column] || Upper[column] != low + 1)
            return cuts;
        var (below, above) = SidesOf(column, low);
        var (ifLow, ifHigh) = (Consequences(below), Consequences(above));
        if (ifLow is null && ifHigh is null)
            Drop();
        foreach (
            var (j, isUpper) in (ifLow?.Keys ?? Enumerable.Empty<(Column, bool)>()).Union(
                ifHigh?.Keys ?? Enumerable.Empty<(Column, bool)>()
            )
        )
        {
            var (sign, old) = isUpper ? (1, Upper[j]) : (-1, Lower[j]);
            var (first, second) = (
                (ifLow ?? ifHigh)!.GetValueOrDefault((j, isUpper), old),
                (ifHigh ?? ifLow)!.GetValueOrDefault((j, isUpper), old)
            );
            Narrow(new(j, isUpper, sign * Math.Max(sign * first, sign * second)));
            if (j != column && first != second && Math.Abs(first + (second - first) - second) <= Tolerances.FewRoundings * Math.Abs(second))
            {
                var line = LinearForm.Variable(column).WithConstant(-low).Times(second - first).Plus(first, LinearForm.One, tolerance: 0);
                cuts.Add(new Admitted(this, LinearForm.Variable(j).Plus(-1, line, tolerance: 0).Times(sign), Root));
            }
        }

        Follow();
        return cuts;
    }

    private Change Rounded(Change change) =>
        Lifting.IsWhole[change.Column]
            ? change with
            {
                Value = change.IsUpper ? 0 - WholeForms.Above(-change.Value) : WholeForms.Above(change.Value),
            }
            : change;

    /// <summary>The bounds that some changes to the root lead to, or null if they leave no point.</summary>
    private Dictionary<(Column Column, bool IsUpper), double>? Consequences(Change[] changes)
    {
        Enter(Aside(changes));
        var found = Follow() ? new Dictionary<(Column, bool), double>() : null;
        foreach (var (j, isUpper, _) in found is null ? [] : ChangesOf(Focus))
            found![(j, isUpper)] = (isUpper ? Upper : Lower)[j];
        Enter(Root);
        return found;
    }

    /// <summary>A ratio lies between the quotients of its two ranges. Returns false if its denominator is zero throughout.</summary>
    private bool Divide(Product product)
    {
        var ((least, most), (low, high)) = (
            product.Ratio.Numerator.RangeOver(Box.Lower, Box.Upper),
            product.Ratio.Denominator.RangeOver(Box.Lower, Box.Upper)
        );
        (low, high) = (Math.Max(low, Lower[product.Denominator]), Math.Min(high, Upper[product.Denominator]));
        if (!(low > 0) || !(low <= high))
            return high > 0;
        var (values, old) = (new Interval(least / (least < 0 ? low : high), most / (most > 0 ? low : high)), RangeOf(product.Value));
        var worth = double.IsFinite(old.Width) ? WorthPassingOn * old.Width : 0;
        if (values.Low > old.Low + worth)
            NarrowWithSlack(product.Value, isUpper: false, values.Low - (Tolerances.Vanishing * Math.Abs(values.Low)));
        if (values.High < old.High - worth)
            NarrowWithSlack(product.Value, isUpper: true, values.High + (Tolerances.Vanishing * Math.Abs(values.High)));
        return true;
    }

    private void Enqueue(int row)
    {
        if (!isQueued[row])
            queue.Enqueue(row);
        isQueued[row] = true;
    }

    /// <summary>Lists a column's rows, and keeps it in step with its partner. Returns false if the two disagree.</summary>
    private bool PassOn(Column column)
    {
        foreach (var row in Columns.Indices(column))
            Enqueue(row);
        if (column < Lifting.ColumnCount && !Lifting.HasIndicator[column])
            return true;
        var z = column < Lifting.ColumnCount ? column : Lifting.ChargedBy(column);
        var y = Lifting.IndicatorOf(z);
        if (Upper[y] == 0 || Upper[z] == 0)
        {
            Array.ForEach(Lowered(y, 0), change => Narrow(change));
            return Lower[y] == 0 && Lower[z] == 0;
        }

        if (Lower[z] > 0)
            Narrow(new(y, IsUpper: false, 1));
        else if (Lower[y] == 1 && Lifting.IsWhole[z])
            Narrow(new(z, IsUpper: false, 1));
        return true;
    }

    /// <summary>Each term of a row can take up no more than the others leave at their least. Returns false if those are too much already.</summary>
    private bool Squeeze(int row, int sign, double limit)
    {
        if (!double.IsFinite(limit))
            return true;
        var columns = Rows.Rows.Indices(row);
        var values = Rows.Rows.Values(row);
        var (lower, upper) = Box;
        Reads += columns.Length;

        // The lowest term is kept apart, so that an infinite or far one does not swamp the room of its own column.
        var (lowest, place, others, magnitude, widest) = (0.0, -1, 0.0, Math.Abs(limit), 0.0);
        for (var k = 0; k < columns.Length; k++)
        {
            var (a, j) = (sign * values[k], columns[k]);
            var term = a * (a > 0 ? lower[j] : upper[j]);
            if (term < lowest)
                (lowest, term, place) = (term, lowest, k);
            (others, magnitude, widest) = (
                others + term,
                magnitude + Math.Abs(term),
                double.MaxNative(widest, Math.Abs(a) * (upper[j] - lower[j]))
            );
        }

        var spare = limit - others - lowest;
        if (!(spare < widest) && !(double.IsFinite(others) && place >= 0 && double.IsInfinity(lowest)))
            return true;
        if (spare < -Tolerances.Feasibility * (magnitude - lowest))
            return false;
        for (var k = 0; k < columns.Length; k++)
        {
            var (a, j) = (sign * values[k], columns[k]);
            if (k != place && !(Math.Abs(a) * (upper[j] - lower[j]) > spare))
                continue;
            var (room, size) = k == place ? (limit - others, magnitude) : (spare + (a * (a > 0 ? lower[j] : upper[j])), magnitude - lowest);
            var doubt = Lifting.IsWhole[j] || size > Cancelling * Math.Abs(room) ? Tolerances.Rounding * columns.Length * size : 0;
            var (_, isUpper, bound) = Rounded(new(new(j), a > 0, (room + doubt) / a));
            var (gain, left) = isUpper ? (upper[j] - bound, bound - lower[j]) : (bound - lower[j], upper[j] - bound);
            if (left < 0 && Lifting.IsWhole[j])
                return false;
            var isWorthIt = Lifting.IsWhole[j] || gain > WorthPassingOn * (double.IsFinite(left) ? gain + left : Math.Abs(bound));

            // A bound that rounding alone has lifted off zero must not make a column count as used.
            var isDoubtful =
                !isUpper
                && j < Lifting.ColumnCount
                && Lifting.HasIndicator[j]
                && !Lifting.IsWhole[j]
                && -room <= Tolerances.Feasibility * size;
            if (isWorthIt && !isDoubtful && (left == 0 || Math.Abs(a) * left > Tolerances.Feasibility * size || Lifting.IsWhole[j]))
                Narrow(new(new(j), isUpper, bound));
        }

        return true;
    }
}
