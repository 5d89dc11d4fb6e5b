using Point = (double X, double Y);

namespace Plm.Server;

/// <summary><c>A·x + B·y ≤ Most</c>. The sign is -1 if it is a lower limit turned round. The subject is numbered as in a pivot.</summary>
internal sealed record HalfPlane(int Subject, double A, double B, double Most, int Sign)
{
    /// <summary>Relative to the terms. It lets the two halves of an equation keep their line.</summary>
    private const double Slack = 1e-11;

    /// <summary>How far a point is outside, or zero if it is on the line.</summary>
    public double Excess(Point point) =>
        Solvers.Numerics.Tolerances.Snap(
            (A * point.X) + (B * point.Y) - Most,
            Math.Abs(A * point.X) + Math.Abs(B * point.Y) + Math.Abs(Most),
            Slack
        );

    public bool Touches(Point point) => Excess(point) == 0;
}

/// <summary>The rectangle in which a model of two variables is drawn.</summary>
internal sealed record Window(double Left, double Bottom, double Right, double Top)
{
    private const double Margin = 0.12;

    /// <summary>How much of an unbounded region to show, relative to the span of its corners.</summary>
    private const double Beyond = 0.6;

    /// <summary>Corners are looked for this many times further out than the lines' intercepts.</summary>
    private const double Horizon = 1e4;

    /// <summary>The rounding of a corner, relative to that distance.</summary>
    private const double Noise = 1e-14;

    public bool IsFinite => double.IsFinite(Right - Left) && double.IsFinite(Top - Bottom) && Right > Left && Top > Bottom;

    /// <summary>
    /// It holds every corner of the region, and these points. If the region is empty, it holds the lines' intercepts.
    /// It also reaches for the likely start of the pivots, if that is near.
    /// </summary>
    public static Window Around(List<HalfPlane> limits, Point[] points, Point start)
    {
        Point[] intercepts =
        [
            (0, 0),
            .. limits.Where(limit => limit.A != 0).Select(limit => (limit.Most / limit.A, 0.0)),
            .. limits.Where(limit => limit.B != 0).Select(limit => (0.0, limit.Most / limit.B)),
        ];
        var (farX, farY) = (Far(intercepts.Max(point => Math.Abs(point.X))), Far(intercepts.Max(point => Math.Abs(point.Y))));
        var outline = new Window(-farX, -farY, farX, farY).Clip(limits);
        var horizon = outline.FindAll(corner => Math.Abs(corner.X) > farX / 2 || Math.Abs(corner.Y) > farY / 2);

        // A limit that lies far outside a bounded region must not cost its corners their digits.
        if (horizon.Count == 0 && outline.Count > 0)
        {
            farX = Math.Min(farX, Far(outline.Max(corner => Math.Abs(corner.X)) + (Noise * farX)));
            farY = Math.Min(farY, Far(outline.Max(corner => Math.Abs(corner.Y)) + (Noise * farY)));
            outline = new Window(-farX, -farY, farX, farY).Clip(limits);
        }

        Point[] shown = [.. outline.Except(horizon).ToList() is [_, ..] corners ? corners : [.. intercepts], .. points];
        var (left, right) = Span([.. shown.Select(point => point.X)], [.. horizon.Select(point => point.X / farX)], start.X, farX);
        var (bottom, top) = Span([.. shown.Select(point => point.Y)], [.. horizon.Select(point => point.Y / farY)], start.Y, farY);
        return new(left, bottom, right, top);

        // Each axis has its own units.
        static double Far(double reach) => Horizon * (reach > 0 ? reach : 1);
    }

    /// <summary>The corners of the part that meets every limit, in order. Each limit cuts the polygon that the last one left.</summary>
    public List<Point> Clip(List<HalfPlane> limits)
    {
        List<Point> polygon = [(Left, Bottom), (Right, Bottom), (Right, Top), (Left, Top)];
        foreach (var limit in limits)
        {
            var kept = new List<Point>();
            for (var k = 0; k < polygon.Count; k++)
            {
                var (from, to) = (polygon[k], polygon[(k + 1) % polygon.Count]);
                var (start, end) = (limit.Excess(from), limit.Excess(to));
                if (start <= 0)
                    kept.Add(from);
                if ((start < 0 && end > 0) || (start > 0 && end < 0))
                    kept.Add(Crossing(limit, from, to, start / (start - end)));
            }

            polygon = kept;
        }

        return polygon;
    }

    /// <summary>Row by row from the bottom, with the edges included.</summary>
    public IEnumerable<Point> Grid(int size) =>
        Enumerable
            .Range(0, size * size)
            .Select(cell => (double.Lerp(Left, Right, cell % size / (size - 1.0)), double.Lerp(Bottom, Top, cell / size / (size - 1.0))));

    /// <summary>A line along an axis is met exactly, since nothing else gives rounding a scale at a limit of zero.</summary>
    private static Point Crossing(HalfPlane limit, Point from, Point to, double share) =>
        (
            limit.B == 0 ? limit.Most / limit.A : from.X + (share * (to.X - from.X)),
            limit.A == 0 ? limit.Most / limit.B : from.Y + (share * (to.Y - from.Y))
        );

    private static (double Low, double High) Span(double[] values, double[] directions, double start, double far)
    {
        var (low, high) = (values.Min(), values.Max());
        var width = high - low > Noise * far ? high - low : far / Horizon;
        if (start > low - (2 * width) && start < high + (2 * width))
            (low, high) = (Math.Min(low, start), Math.Max(high, start));
        return (
            low - (width * (Array.Exists(directions, direction => direction < -1e-3) ? Beyond : Margin)),
            high + (width * (Array.Exists(directions, direction => direction > 1e-3) ? Beyond : Margin))
        );
    }
}
