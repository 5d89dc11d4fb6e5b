using System.Runtime.InteropServices;
using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>
/// Variables that move together by Newton's steps, with the factor of their reduced Hessian. That is the Hessian as it was when they were
/// gathered, made positive where it was not. So the direction always descends, and follows any way in which the cost does not bend upwards.
/// </summary>
internal sealed class Subspace(Position position, Steps steps, Budget budget)
{
    /// <summary>The work of a step grows with the square of this. Further superbasic variables take turns.</summary>
    public const int MostVariables = 1000;

    /// <summary>Relative to that of its own direction: the least curvature that a variable is taken to add.</summary>
    private const double Flat = 1e-13;

    private readonly Basis basis = position.Basis;
    private readonly Cholesky factor = new(Math.Min(MostVariables, position.FirstForm));
    private readonly List<int> variables = [];
    private readonly bool[] isMember = new bool[position.FirstForm];
    private readonly Jet[] frozen = new Jet[position.Smooth.TermCount];
    private readonly SparseVector work = new(position.Basis.RowCount);
    private readonly double[] vector = new double[MostVariables];

    /// <summary>The steps since the variables were gathered.</summary>
    private int age;

    /// <summary>Whether the steps have by now cost much more than gathering afresh would.</summary>
    public bool IsOld => age > 2 * (10 + variables.Count);

    public bool Has(int variable) => isMember[variable];

    /// <summary>Starts afresh with the present Hessian, and with those of the superbasic variables that add curvature.</summary>
    public void Gather(IEnumerable<int> superbasic)
    {
        variables.ForEach(j => isMember[j] = false);
        variables.Clear();
        factor.Clear();
        age = 0;
        for (var term = 0; term < frozen.Length; term++)
            frozen[term] = position.JetOf(term);
        foreach (var j in superbasic.TakeWhile(_ => !factor.IsFull && !budget.IsSpent))
            Add(j, steps.Aim(j), mayBeFlat: false);
    }

    /// <summary>Lets one more variable move with the others, and settles them. Returns false if it does not descend.</summary>
    public bool Enter(int variable)
    {
        var line = steps.Aim(variable);
        if (!steps.Descends(variable))
            return false;
        if (factor.IsFull)
            Gather([]);
        Add(variable, line, mayBeFlat: true);
        Settle();
        return true;
    }

    /// <summary>Takes steps until no bound cuts one short. It needs fresh prices, and leaves them so.</summary>
    public void Settle()
    {
        for (var isCut = true; isCut && variables.Count > 0 && steps.Ray is null && !budget.IsSpent; age++)
        {
            isCut = Step();
            position.Price();
        }

        Release(variables.Count);
        foreach (var j in variables)
            steps.Note(position.Estimate(j));
    }

    /// <summary>Returns whether a bound cut it short. Only the last variable can be at a bound, as it has just entered.</summary>
    private bool Step()
    {
        var rates = vector.AsSpan(0, variables.Count);
        for (var k = 0; k < rates.Length; k++)
            rates[k] = -position.Estimate(variables[k]).Rate;
        factor.SolveTransposed(rates);
        factor.Solve(rates);
        if ((rates[^1] > 0 ? basis.CanRise : basis.CanFall)[variables[^1]] == 0)
        {
            Remove(variables.Count - 1);
            return true;
        }

        if (steps.Advance(CollectionsMarshal.AsSpan(variables), rates) is not var (place, followed))
            return false;
        Remove(place, followed);
        Release(variables.Count - 1);
        return true;
    }

    private void Add(int variable, Line line, bool mayBeFlat)
    {
        var (width, own, size) = (position.Smooth.Width, 0.0, 0.0);
        work.Clear();
        foreach (var term in line.Terms)
        {
            var (u, v) = line.RatesOf(term);
            var (first, second) = frozen[term].Bent((u, v));
            (own, size) = (own + (first * u) + (second * v), size + Math.Abs(first * u) + Math.Abs(second * v));
            for (var form = width * term; form < width * (term + 1); form++)
                work.Add(basis.RowOf[position.FirstForm + form], (form == width * term ? first : second) * position.FormUnit[form]);
        }

        var unit = position.SolveTransposed(work);
        var column = vector.AsSpan(0, variables.Count);
        for (var k = 0; k < column.Length; k++)
            column[k] = -unit * position.Entry(variables[k], work.Values);
        factor.SolveTransposed(column);
        var (left, least) = (own - Dense.Dot(column, column), Flat * Math.Max(size, Math.Abs(line.Rate.Value)));
        if (!(left > least) && !mayBeFlat)
            return;
        factor.Append(column, Math.Sqrt(Math.Max(left, least)));
        variables.Add(variable);
        isMember[variable] = true;
    }

    /// <summary>Takes out whichever of the first variables are at a bound.</summary>
    private void Release(int count)
    {
        for (var k = count - 1; k >= 0; k--)
        {
            if (!position.IsSuperbasic(variables[k]))
                Remove(k);
        }
    }

    private void Remove(int place, double[]? rates = null)
    {
        factor.Remove(place, rates);
        isMember[variables[place]] = false;
        variables.RemoveAt(place);
    }
}
