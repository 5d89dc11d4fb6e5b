using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>
/// Newton's step in any number of superbasic variables. With W their effect on the forms, the reduced Hessian is <c>Wᵀ·H·W</c> for a
/// block-diagonal H. Conjugate gradients solve with it unformed, in a few iterations where few rows tie the terms together.
/// </summary>
internal sealed class Gradients(Position position, Steps steps)
{
    /// <summary>Relative to that of the single directions: less curvature than this is none.</summary>
    private const double Flat = 1e-14;

    private const int MostIterations = 40;

    private readonly List<int> variables = [];
    private readonly List<int> start = [];
    private readonly List<(int Term, double U, double V)> effects = [];
    private readonly List<double> diagonal = [];
    private readonly List<double> gradient = [];
    private readonly (double U, double V)[] image = new (double, double)[position.Smooth.TermCount];

    /// <summary>Whether the last direction missed its accuracy, because the terms are tied together too closely.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>Takes the step, to a relative residual. Returns whether a bound cut it short.</summary>
    public bool Step(IEnumerable<int> superbasic, double accuracy)
    {
        variables.Clear();
        effects.Clear();
        diagonal.Clear();
        gradient.Clear();
        start.Clear();
        start.Add(0);
        foreach (var j in superbasic)
            Add(j, steps.Aim(j));
        return steps.Advance(CollectionsMarshal.AsSpan(variables), Direction(accuracy)) is not null;
    }

    /// <summary>A variable along which the cost is linear has no Newton step.</summary>
    private void Add(int variable, Line line)
    {
        if (!(Math.Abs(line.Curvature()) is > 0 and < double.PositiveInfinity and var curvature))
            return;
        variables.Add(variable);
        diagonal.Add(curvature);
        gradient.Add(line.Rate.Value);
        foreach (var term in line.Terms)
            effects.Add((term, line.RatesOf(term).U, line.RatesOf(term).V));
        start.Add(effects.Count);
    }

    /// <summary>Newton's direction, or one in which the cost falls and does not bend upwards.</summary>
    private double[] Direction(double accuracy)
    {
        var count = variables.Count;
        var (step, residual, search, product) = (new double[count], gradient.ToArray(), new double[count], new double[count]);
        var (size, first) = (0.0, 0.0);
        for (var iteration = 0; !(HasFailed = iteration == MostIterations); iteration++)
        {
            var (before, single) = (size, 0.0);
            size = 0;
            for (var k = 0; k < count; k++)
                size += residual[k] * (product[k] = residual[k] / diagonal[k]);
            first = iteration == 0 ? size : first;
            if (!(size > accuracy * accuracy * first))
                break;
            for (var k = 0; k < count; k++)
            {
                search[k] = (iteration == 0 ? 0 : size / before * search[k]) - product[k];
                single += diagonal[k] * search[k] * search[k];
            }

            Multiply(search, product);
            if (Dense.Dot(search, product) is var curvature && curvature <= Flat * single)
                return search;
            Dense.AddScaled(step, size / curvature, search);
            Dense.AddScaled(residual, size / curvature, product);
        }

        return step;
    }

    private void Multiply(double[] vector, double[] product)
    {
        var all = CollectionsMarshal.AsSpan(effects);
        Array.Clear(image);
        for (var k = 0; k < vector.Length; k++)
        {
            foreach (ref readonly var effect in all[start[k]..start[k + 1]])
            {
                image[effect.Term].U += effect.U * vector[k];
                image[effect.Term].V += effect.V * vector[k];
            }
        }

        for (var term = 0; term < image.Length; term++)
            image[term] = position.JetOf(term).Bent(image[term]);
        for (var k = 0; k < vector.Length; k++)
        {
            var sum = 0.0;
            foreach (ref readonly var effect in all[start[k]..start[k + 1]])
                sum += (effect.U * image[effect.Term].U) + (effect.V * image[effect.Term].V);
            product[k] = sum;
        }
    }
}
