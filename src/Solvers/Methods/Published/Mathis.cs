using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Solvers.Methods.Published;

/// <summary>
/// Mathis and Mathis's algorithm, which maximises over a box cut by one row. It starts from an even rise, sorts the variables on
/// <c>Q = (∂f/∂x)/c</c>, gives the budget to those with the largest Q, and repeats. Each round counts as one pivot.
/// </summary>
internal sealed class Mathis : IVertexMethod
{
    private readonly BudgetBox box;
    private readonly Tape tape;
    private readonly int sense;
    private readonly double[] gradient;
    private readonly double[] before;

    public Mathis(BudgetBox box, Problem problem, Polyhedron polyhedron)
    {
        (this.box, tape, sense) = (box, new(problem.Objective), (int)problem.Sense);
        (gradient, before, Point) = (new double[box.Count], new double[box.Count], new double[box.Count]);
        box.Fill(Enumerable.Range(0, box.Count), Point);
        Interior.OnDiagonal(polyhedron)?.CopyTo(Point, 0);
        box.Balance(box.Count - 1, Point);
        Objective = tape.Gradient(Point, gradient);
    }

    public double[] Point { get; }

    public double Objective { get; private set; }

    public int Inactive { get; private set; } = -1;

    public double Multiplier => Inactive < 0 ? 0 : (sense * gradient[Inactive] / box.Weight[Inactive]) + 0.0;

    public bool Step(SolveContext context)
    {
        Point.CopyTo(before, 0);
        var leaving = Inactive;
        Inactive = box.Fill(Enumerable.Range(0, box.Count).OrderBy(j => sense * gradient[j] / box.Weight[j]), Point);
        foreach (var j in Enumerable.Range(0, box.Count).Where(j => box.Weight[j] == 0 && sense * gradient[j] < 0))
            Point[j] = box.Upper[j];
        if (Point.AsSpan().SequenceEqual(before))
            return false;
        Objective = tape.Gradient(Point, gradient);
        var entering = Inactive >= 0 ? Inactive : Point.AsSpan().CommonPrefixLength(before);
        context.Point?.Set(Point);
        context.Pivot(2, entering, leaving < 0 ? entering : leaving, Point[entering] - before[entering], Objective, Multiplier);
        return true;
    }
}
