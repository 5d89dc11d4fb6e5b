using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>
/// A point of the active-set method on the simplex's basis, in scaled units. A nonbasic variable may rest between its bounds, and is
/// then superbasic. Each form of the cost is one more row, whose free slack stays basic. So a solved column also tells how the forms
/// move, and the gradient is the linear cost plus a cost for each of those slacks.
/// </summary>
internal sealed class Position
{
    /// <summary>Prices are solved for at this size, so that small ones are not dropped as rounding error.</summary>
    private const double PriceSize = 1e30;

    private readonly SmoothCost cost;
    private readonly double[] linear;
    private readonly Jet[] jets;
    private readonly SparseVector work;

    /// <summary>The basic variables that are outside their bounds. Each is held outside, and pays for the distance, until it gets there.</summary>
    private readonly List<int> strays = [];

    public Position(SimplexEngine engine, SmoothCost cost)
    {
        (Engine, Basis, this.cost, jets) = (engine, engine.Basis, cost, new Jet[cost.TermCount]);
        (FirstForm, linear, work) = (Basis.Count - cost.Forms.Length, new double[Basis.Count], new(Basis.RowCount));
        cost.Linear.AddTo(linear, 1);
        for (var j = 0; j < Basis.ColumnCount; j++)
            Basis.Cost[j] = linear[j] *= engine.UnitOf(j);
        FormUnit = [.. cost.Forms.Select((_, form) => engine.UnitOf(FirstForm + form))];
    }

    public SimplexEngine Engine { get; }

    public Basis Basis { get; }

    public SmoothCost Smooth => cost;

    /// <summary>The slack of the first form.</summary>
    public int FirstForm { get; }

    /// <summary>What a unit of each form's slack adds to the form.</summary>
    public double[] FormUnit { get; }

    /// <summary>The cost, as of the last move.</summary>
    public double Value { get; private set; }

    /// <summary>The sum of its absolute terms, as of the last refresh.</summary>
    public double Magnitude { get; private set; }

    public bool IsFeasible => strays.Count == 0;

    /// <summary>The sum of the distances of the strays from their bounds, as of the last refresh.</summary>
    public double Shortfall { get; private set; }

    public ref readonly Jet JetOf(int term) => ref jets[term];

    /// <summary>The values of a term's forms. The second is zero if it has one.</summary>
    public (double U, double V) FormsOf(int term) =>
        cost.Width == 1 ? (FormValue(term), 0) : (FormValue(2 * term), FormValue((2 * term) + 1));

    public bool IsSuperbasic(int variable) => Basis.CanRise[variable] + Basis.CanFall[variable] == 2;

    /// <summary>Keeps the basis, and gives the nonbasic variables their values at a point. Those near a bound or beyond it go there.</summary>
    public void Place(double[] point)
    {
        var scaled = new double[point.Length];
        for (var j = 0; j < scaled.Length; j++)
            scaled[j] = point[j] / Engine.UnitOf(j);
        for (var j = 0; j < FirstForm; j++)
        {
            if (Basis.RowOf[j] >= 0)
                continue;
            var value = j < scaled.Length ? scaled[j] : -Basis.Rows.Dot(j - scaled.Length, scaled);
            var near = SimplexTolerances.Noise * (1 + Math.Abs(value));
            Basis.Put(
                j,
                value < Basis.Lower[j] + near ? Basis.Lower[j]
                    : value > Basis.Upper[j] - near ? Basis.Upper[j]
                    : value
            );
        }
    }

    /// <summary>Works out the basic values and the gradient afresh. A stray pays the penalty for each unit that it is outside.</summary>
    public void Refresh(double penalty)
    {
        foreach (var j in strays.ToArray())
            Release(j);
        Basis.RefreshValues();
        Shortfall = 0;
        for (var row = 0; row < Basis.RowCount; row++)
        {
            var (j, value, lower, upper) = (Basis.Basic[row], Basis.BasicValue[row], Basis.BasicLower[row], Basis.BasicUpper[row]);
            if (Math.Max(lower - value, value - upper) is var miss && miss <= SimplexTolerances.Noise * (1 + Math.Abs(value)))
                continue;
            Basis.SetBounds(j, value < lower ? double.NegativeInfinity : upper, value < lower ? lower : double.PositiveInfinity);
            Basis.Cost[j] = linear[j] + (value < lower ? -penalty : penalty);
            strays.Add(j);
            Shortfall += miss;
        }

        (Value, Magnitude) = (cost.Linear.Constant, 0);
        foreach (var j in cost.Linear.Columns)
        {
            var term = linear[j] * Basis.ValueOf(j);
            (Value, Magnitude) = (Value + term, Magnitude + Math.Abs(term));
        }

        Array.Clear(jets);
        for (var term = 0; term < jets.Length; term++)
        {
            Update(term);
            Magnitude += Math.Abs(jets[term].Value);
        }
    }

    /// <summary>Solves for the rows' prices under the present gradient.</summary>
    public void Price()
    {
        work.Clear();
        for (var row = 0; row < Basis.RowCount; row++)
        {
            if (Basis.Cost[Basis.Basic[row]] is not 0 and var price)
                work.Add(row, price);
        }

        var unit = SolveTransposed(work);
        for (var row = 0; row < Basis.RowCount; row++)
            Basis.Prices[row] = Basis.RowOf[Basis.ColumnCount + row] >= 0 ? Basis.Cost[Basis.ColumnCount + row] : work.Values[row] * unit;
    }

    /// <summary>Solves with the basis's transpose, whatever the size of the numbers. The answer is in the unit that it returns.</summary>
    public double SolveTransposed(SparseVector vector)
    {
        var largest = 0.0;
        foreach (var row in vector.Nonzeros)
            largest = double.MaxNative(largest, Math.Abs(vector.Values[row]));
        var unit = Scaling.PowerOfTwo(Scaling.Log(largest) - Scaling.Log(PriceSize));
        foreach (var row in vector.Nonzeros)
            vector.Values[row] /= unit;
        Basis.Inverse.SolveTransposed(vector);
        return unit;
    }

    /// <summary>A variable's reduced cost and its terms, at the last prices of the rows and the present ones of the forms.</summary>
    public (double Rate, double Terms) Estimate(int variable)
    {
        if (variable >= Basis.ColumnCount)
            return (-Basis.Prices[variable - Basis.ColumnCount], 0);
        var (rate, terms, columns) = (linear[variable], Math.Abs(linear[variable]), Basis.Columns);
        for (int k = columns.Start[variable], end = columns.Start[variable + 1]; k < end; k++)
        {
            var term = columns.Value[k] * Basis.Prices[columns.Index[k]];
            (rate, terms) = (rate - term, terms + Math.Abs(term));
        }

        return (rate, terms);
    }

    /// <summary>A variable's entry in the combination of the rows that has the given multipliers.</summary>
    public double Entry(int variable, double[] multipliers) =>
        variable < Basis.ColumnCount ? Basis.Columns.Dot(variable, multipliers) : multipliers[variable - Basis.ColumnCount];

    /// <summary>Moves the basic variables by <c>-step·fall</c>. The caller moves the others, and then updates the terms.</summary>
    public void MoveBasics(SparseVector fall, double step)
    {
        foreach (var row in fall.Nonzeros)
        {
            Basis.BasicValue[row] -= step * fall.Values[row];
            Value -= step * fall.Values[row] * linear[Basis.Basic[row]];
        }
    }

    public void Put(int variable, double value)
    {
        Value += linear[variable] * (value - Basis.Value[variable]);
        Basis.Put(variable, value);
    }

    /// <summary>Evaluates a term where its forms now are.</summary>
    public void Update(int term)
    {
        var (u, v) = FormsOf(term);
        var jet = cost.Term(term, u, v);
        Value += jet.Value - jets[term].Value;
        jets[term] = jet;
        for (var k = 0; k < cost.Width; k++)
        {
            var form = (cost.Width * term) + k;
            Basis.Prices[FirstForm + form - Basis.ColumnCount] = Basis.Cost[FirstForm + form] = (k == 0 ? jet.U : jet.V) * FormUnit[form];
        }
    }

    /// <summary>The variable of a row leaves the basis at a value, and the one whose column was solved last takes its place.</summary>
    public void Exchange(int entering, int row, double pivot, double value)
    {
        var leaving = Basis.Basic[row];
        if (Basis.Lower[leaving] != Basis.TrueLower[leaving] || Basis.Upper[leaving] != Basis.TrueUpper[leaving])
            Release(leaving);
        Basis.Swap(entering, row, pivot);
        Basis.Put(leaving, value);
        if (Basis.Inverse.IsWorn)
            Basis.Refactorize();
    }

    /// <summary>The mean, over the columns, of the terms of the gradient.</summary>
    public double MeanGradient() =>
        Enumerable.Range(0, Basis.ColumnCount).Sum(j => Estimate(j).Terms) is > 0 and var sum ? sum / Basis.ColumnCount : 1;

    /// <summary>The point in the caller's units, to the last digit.</summary>
    public double[] Point()
    {
        Engine.RefinePoint();
        return Engine.Point();
    }

    /// <summary>The prices of the first rows, in the caller's units. One that has the wrong sign counts as zero.</summary>
    public double[] Multipliers(int count)
    {
        Price();

        // Small prices may be real, beside terms that are small too. They are rounding error if they leave a variable out of balance.
        var noise = SimplexTolerances.Residual * Dense.MaxAbs(Basis.Prices);
        if (
            Array.Exists(Basis.Prices, price => price != 0 && Math.Abs(price) <= noise)
            && Enumerable.Range(0, Basis.ColumnCount).Any(IsUnbalanced)
        )
        {
            foreach (ref var price in Basis.Prices.AsSpan(0, count))
                price = Math.Abs(price) <= noise ? 0 : price;
        }

        return
        [
            .. Basis
                .Prices.Take(count)
                .Select(
                    (price, i) =>
                        (price > 0 ? Basis.CanRise : Basis.CanFall)[Basis.ColumnCount + i] > 0 ? 0 : price / Engine.Scaling.RowUnit[i]
                ),
        ];
    }

    private bool IsUnbalanced(int column) =>
        Estimate(column) is var (rate, terms)
        && Math.Abs(rate) > SimplexTolerances.PivotAgreement * terms
        && (Basis.RowOf[column] >= 0 || (rate < 0 ? Basis.CanRise : Basis.CanFall)[column] > 0);

    private void Release(int stray)
    {
        Basis.SetBounds(stray, Basis.TrueLower[stray], Basis.TrueUpper[stray]);
        Basis.Cost[stray] = linear[stray];
        strays.Remove(stray);
    }

    private double FormValue(int form) => cost.Forms[form].Constant + (FormUnit[form] * Basis.ValueOf(FirstForm + form));
}
