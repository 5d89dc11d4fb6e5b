using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Hospital;

/// <summary>
/// One department's best value for each s. The best M is the greatest or the least possible, which comes from filling the procedures
/// in order of their slope <c>m/c</c>. So <c>M = α + β·s</c> piece by piece, and the value on a piece is <c>A·s + B/s + C</c>.
/// </summary>
internal sealed class Department
{
    /// <summary>Relative to the range of s: how near a point goes to a denominator of zero, which is outside the model.</summary>
    private const double NearZero = 1e-13;

    private readonly BudgetBox box;

    /// <summary>The places in the terms of the variables that move M and not s.</summary>
    private readonly List<int> unpriced = [];
    private readonly bool fits;
    private Piece[] pieces;

    private Department(DepartmentTerms terms, BudgetBox box)
    {
        (Terms, this.box) = (terms, box);
        var (columns, d, m) = (terms.Denominator.Columns, terms.Denominator.Coefficients, terms.Numerator);
        var (slopes, places, count) = (new double[columns.Length], new int[columns.Length], 0);
        var (least, size, empty) = (terms.Denominator.Constant, Math.Abs(terms.Denominator.Constant), terms.NumeratorConstant);
        for (var k = 0; k < columns.Length; k++)
        {
            var start = EmptyBound(k);
            (least, size, empty) = (least + (d[k] * start), size + Math.Abs(d[k] * start), empty + (m[k] * start));
            if (d[k] == 0)
                unpriced.Add(k);
            else if (box.Lower[columns[k]] < box.Upper[columns[k]])
                (slopes[count], places[count++]) = (m[k] / d[k], k);
        }

        Array.Resize(ref slopes, count);
        Array.Resize(ref places, count);
        KeySort.Ascending(slopes, places);
        (Least, EmptyM, Slopes, Places, Capacities) = (least, empty, slopes, places, new double[count]);

        // Near a zero that comes from terms that cancel, the ratio cannot be evaluated to this method's precision.
        fits = terms.Value.IsLinear || size == 0 || least > Tolerances.Vanishing * size;
        Greatest = Least;
        for (var i = 0; i < count; i++)
            Greatest += Capacities[i] = Math.Abs(d[places[i]]) * Width(places[i]);
        pieces = new Piece[count + 1];
    }

    public DepartmentTerms Terms { get; }

    public double Weight => Terms.Weight;

    /// <summary>s with every procedure empty: at the bound where it adds least.</summary>
    public double Least { get; }

    public double Greatest { get; }

    public double EmptyM { get; }

    /// <summary>The procedures that can move s, by rising slope: the slope, the most that each adds to s, and its place in the terms.</summary>
    public double[] Slopes { get; }

    public double[] Capacities { get; }

    public int[] Places { get; }

    public int PieceCount { get; private set; }

    public bool ReachesZero => Least == 0 && !Terms.Value.IsLinear;

    /// <summary>The least s of a point of the model.</summary>
    public double Smallest => ReachesZero ? NearZero * Greatest : Least;

    /// <summary>The least and greatest derivative of the value.</summary>
    public (double Least, double Greatest) Rates { get; private set; } = (double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>Null if the value has no bound within the box.</summary>
    public static Department? Of(DepartmentTerms terms, BudgetBox box)
    {
        var department = new Department(terms, box);
        if (!department.fits || (department.ReachesZero && department.Greatest == 0))
            return null;
        var turn = -terms.Value.U / terms.Value.Q;
        var turns = turn > department.Least && turn < department.Greatest;
        department.AddPieces(department.Least, turns ? turn : department.Greatest);
        if (turns)
            department.AddPieces(turn, department.Greatest);
        return department.ReachesZero && (department.pieces[0].B != 0 || terms.NumeratorConstant != 0) ? null : department;
    }

    public double EmptyBound(int place) =>
        (Terms.Denominator.Coefficients[place] >= 0 ? box.Lower : box.Upper)[Terms.Denominator.Columns[place]];

    public double FullBound(int place) =>
        (Terms.Denominator.Coefficients[place] >= 0 ? box.Upper : box.Lower)[Terms.Denominator.Columns[place]];

    public double StartOf(int piece) => piece == 0 ? Least : pieces[piece - 1].End;

    public double EndOf(int piece) => pieces[piece].End;

    /// <summary>The nearest s that the department can have, and its piece.</summary>
    public Choice At(double s) => new(s = Math.Clamp(s, Least, Greatest), PieceAt(s));

    public int PieceAt(double s)
    {
        var (low, high) = (0, PieceCount - 1);
        while (low < high)
            (low, high) = pieces[(low + high) / 2].End >= s ? (low, (low + high) / 2) : (((low + high) / 2) + 1, high);
        return low;
    }

    public double ValueOf(Choice choice) => pieces[choice.Piece].At(choice.S);

    /// <summary>The s between two choices at which the value less <c>price·s</c> is greatest, and that surplus.</summary>
    public (Choice Choice, double Surplus) Respond(double price, Choice from, Choice to)
    {
        var (best, most, start) = (from, pieces[from.Piece].At(from.S) - (price * from.S), from.S);
        for (var k = from.Piece; k <= to.Piece; k++)
        {
            ref readonly var piece = ref pieces[k];
            var end = double.MinNative(piece.End, to.S);
            var s = piece.Peak(price, start, end);
            if (piece.At(s) - (price * s) is var surplus && surplus > most)
                (best, most) = (new(s, k), surplus);
            start = end;
        }

        return (best, most);
    }

    /// <summary>Sets the department's variables to the best point with this s.</summary>
    public void Fill(double s, double[] point)
    {
        var (columns, wantsMost, left) = (Terms.Denominator.Columns, Terms.Value.RateInM(s) >= 0, s - Least);
        var noise = ReachesZero && s <= Smallest ? 0 : 4 * Tolerances.Rounding * Math.Max(Math.Abs(Least), Math.Abs(s));
        for (var k = 0; k < columns.Length; k++)
            point[columns[k]] = EmptyBound(k);
        foreach (var k in unpriced.Where(k => Terms.Numerator[k] != 0 && Terms.Numerator[k] > 0 == wantsMost))
            point[columns[k]] = FullBound(k);
        for (var step = 0; step < Places.Length && left > noise; step++)
        {
            var i = wantsMost ? Places.Length - 1 - step : step;
            var k = Places[i];
            point[columns[k]] = left >= Capacities[i] - noise ? FullBound(k) : EmptyBound(k) + (left / Terms.Denominator.Coefficients[k]);
            left -= Capacities[i];
        }
    }

    /// <summary>A procedure's variable, when it is filled to a share of its capacity.</summary>
    public double ValueAt(int place, double share) =>
        share >= 1 ? FullBound(place) : double.Lerp(EmptyBound(place), FullBound(place), share);

    private double Width(int place) => box.Upper[Terms.Denominator.Columns[place]] - box.Lower[Terms.Denominator.Columns[place]];

    /// <summary>The same order of filling must be best all the way from one s to the other.</summary>
    private void AddPieces(double from, double to)
    {
        var wantsMost = Terms.Value.RateInM((from + to) / 2) >= 0;
        var (s, m) = (Least, EmptyM + unpriced.Where(k => Terms.Numerator[k] > 0 == wantsMost).Sum(k => Terms.Numerator[k] * Width(k)));
        if (Slopes.Length == 0)
            Add(to, m, 0);
        for (var step = 0; step < Slopes.Length && (s < to || PieceCount == 0); step++)
        {
            var i = wantsMost ? Slopes.Length - 1 - step : step;
            var end = step == Slopes.Length - 1 ? to : Math.Min(to, s + Capacities[i]);
            if (end > from || end == to)
                Add(end, m - (Slopes[i] * s), Slopes[i]);
            (s, m) = (s + Capacities[i], m + (Slopes[i] * Capacities[i]));
        }
    }

    private void Add(double end, double alpha, double beta)
    {
        if (PieceCount == pieces.Length)
            Array.Resize(ref pieces, 2 * PieceCount);
        var (value, start) = (Terms.Value, StartOf(PieceCount));
        var piece = pieces[PieceCount++] = new(
            end,
            value.P + (value.Q * beta),
            (value.U * alpha) + value.K,
            (value.Q * alpha) + (value.U * beta)
        );
        var (first, last) = piece.B == 0 ? (piece.A, piece.A) : (piece.A - (piece.B / (start * start)), piece.A - (piece.B / (end * end)));
        Rates = (
            double.MinNative(Rates.Least, double.MinNative(first, last)),
            double.MaxNative(Rates.Greatest, double.MaxNative(first, last))
        );
    }

    private readonly record struct Piece(double End, double A, double B, double C)
    {
        public double At(double s) => (A * s) + C + (B == 0 ? 0 : B / s);

        /// <summary>Where the surplus is greatest, unless that is at the start. Only a concave piece can peak inside.</summary>
        public double Peak(double price, double start, double end) =>
            B < 0 && A - price < 0 && (A - price) * end * end < B ? double.MaxNative(start, Math.Sqrt(B / (A - price))) : end;
    }
}

/// <summary>A value of s, and the piece that it is on.</summary>
internal readonly record struct Choice(double S, int Piece);
