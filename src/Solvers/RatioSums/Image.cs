namespace Plm.Solvers.RatioSums;

/// <summary>
/// A sum of ratios depends on a point only through a few forms: each numerator and denominator, and the linear term. Their values are
/// the point's image, and along a line they move linearly. The guards, which must stay positive, come last.
/// </summary>
internal sealed class Image(RatioSumShape goal, IReadOnlyList<LinearForm> guards)
{
    private const int Bisections = 60;

    private readonly int linear = 2 * goal.Ratios.Count;
    private readonly LinearForm[] forms =
    [
        .. goal.Ratios.SelectMany(ratio => new[] { ratio.Numerator, ratio.Denominator }),
        goal.Linear,
        .. guards,
    ];

    public int FirstGuard => linear + 1;

    public double[] OfPoint(double[] point) => Array.ConvertAll(forms, form => form.At(point));

    public double[] OfDirection(double[] direction) => Array.ConvertAll(forms, form => form.SnappedAlong(direction));

    public double Value(double[] image)
    {
        var value = image[linear];
        for (var k = 0; k < linear; k += 2)
            value += image[k] / image[k + 1];
        return value;
    }

    /// <summary>The sum of the absolute terms.</summary>
    public double Magnitude(double[] point) => goal.MagnitudeAt(point);

    /// <summary>The derivative at <c>image + t·step</c>.</summary>
    public double Slope(double[] image, double[] step, double t = 0)
    {
        var slope = step[linear];
        for (var k = 0; k < linear; k += 2)
        {
            var bottom = image[k + 1] + (t * step[k + 1]);
            slope += ((step[k] * image[k + 1]) - (image[k] * step[k + 1])) / (bottom * bottom);
        }

        return slope;
    }

    public LinearForm Gradient(double[] image, int variableCount)
    {
        var gradient = new double[variableCount];
        goal.Linear.AddTo(gradient, 1);
        for (var k = 0; k < linear; k += 2)
        {
            forms[k].AddTo(gradient, 1 / image[k + 1]);
            forms[k + 1].AddTo(gradient, -image[k] / (image[k + 1] * image[k + 1]));
        }

        return LinearForm.FromDense(gradient);
    }

    /// <summary>The furthest step, or else one before it at which the rising value turns.</summary>
    public double Peak(double[] image, double[] step, double furthest)
    {
        if (Slope(image, step, furthest) >= 0 && Value(Dense.Moved(image, furthest, step)) > Value(image))
            return furthest;
        var (low, high, start) = (0.0, furthest, Value(image));
        for (var k = 0; k < Bisections; k++)
        {
            var middle = (low + high) / 2;
            (low, high) =
                Slope(image, step, middle) > 0 && (low > 0 || Value(Dense.Moved(image, middle, step)) >= start)
                    ? (middle, high)
                    : (low, middle);
        }

        return low;
    }
}
