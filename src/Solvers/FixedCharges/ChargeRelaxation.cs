using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// The linear program that bounds a part of the search. A free charge is paid in the share <c>y ≥ z/U</c>. Only a y that some cut
/// mentions is a column. Any other equals <c>z/U</c>, so its charge is just a slope on z, and the program stays as small as it can be.
/// </summary>
internal sealed class ChargeRelaxation
{
    private readonly ChargedProgram program;
    private readonly double[] upper;
    private readonly double[] slopes;

    /// <summary>For each column, the place of its indicator's column, or -1.</summary>
    private readonly int[] indicator;

    /// <summary>What each variable of the engine stands for, so that a basis can pass to a program with other cuts.</summary>
    private readonly object[] identities;
    private double constant;

    /// <param name="program">The problem.</param>
    /// <param name="upper">The columns' upper bounds.</param>
    /// <param name="cuts">Forms that are at most zero, in the columns and their indicators.</param>
    /// <param name="budget">Stops the pivots.</param>
    /// <param name="previous">A program whose basis is a good start. Its indicators stay columns.</param>
    public ChargeRelaxation(ChargedProgram program, double[] upper, List<LinearForm> cuts, Budget budget, ChargeRelaxation? previous = null)
    {
        (this.program, this.upper, Cuts, var count) = (program, [.. upper], cuts, program.ColumnCount);
        var mentioned = cuts.SelectMany(cut => cut.Columns).Where(j => j >= count).Select(j => j - count);
        var charges = mentioned.Union(program.Charged.Where(j => previous?.indicator[j] >= 0)).Order().ToList();
        indicator = [.. Enumerable.Repeat(-1, count)];
        foreach (var (k, j) in charges.Index())
            indicator[j] = count + k;
        var tied = charges.FindAll(j => IsTied(j));
        var polyhedron = (program.Polyhedron with { Upper = this.upper })
            .WithVariables(new double[charges.Count], Dense.Filled(charges.Count, 1))
            .With([
                .. tied.Select(j => LinearRow.AtMost(new([j, indicator[j]], [1, -upper[j]], 0), 0)),
                .. cuts.Select(cut =>
                    LinearRow.AtMost(
                        new([.. cut.Columns.Select(j => j < count ? j : indicator[j - count])], cut.Coefficients, cut.Constant),
                        0
                    )
                ),
            ]);
        (Engine, slopes) = (new(polyhedron, budget, program.Units.ExtendedTo(polyhedron)), new double[count + charges.Count]);
        identities =
        [
            .. Enumerable.Range(0, count).Select(j => (object)(Role.Column, j)),
            .. charges.Select(j => (object)(Role.Indicator, j)),
            .. Enumerable.Range(0, program.Polyhedron.RowCount).Select(i => (object)(Role.Row, i)),
            .. tied.Select(j => (object)(Role.Tie, j)),
            .. cuts,
        ];
        if (previous is not null)
            StartFrom(previous);
    }

    private enum Role
    {
        Column,
        Indicator,
        Row,
        Tie,
    }

    public SimplexEngine Engine { get; }

    public List<LinearForm> Cuts { get; }

    /// <summary>After an optimal solve: the bound.</summary>
    public double Value { get; private set; }

    /// <summary>After an optimal solve: the cuts that hold the point.</summary>
    public List<LinearForm> BindingCuts => [.. Cuts.Where((_, k) => Engine.Basis.RowOf[identities.Length - Cuts.Count + k] < 0)];

    /// <summary>Takes a decision for each of the program's charged columns.</summary>
    public SimplexOutcome Solve(ReadOnlySpan<Decision> decisions)
    {
        Array.Clear(slopes);
        program.Cost.AddTo(slopes, 1);
        constant = program.Cost.Constant;
        for (var k = 0; k < decisions.Length; k++)
        {
            var (j, decision) = (program.Charged[k], decisions[k]);
            Engine.SetBounds(j, 0, decision == Decision.Closed ? 0 : upper[j]);
            if (indicator[j] >= 0)
            {
                Engine.SetBounds(indicator[j], decision == Decision.Paid ? 1 : 0, decision == Decision.Closed ? 0 : 1);
                slopes[indicator[j]] = program.Charge[j];
            }
            else if (decision == Decision.Paid)
            {
                constant += program.Charge[j];
            }
            else if (upper[j] > 0)
            {
                slopes[j] += program.Charge[j] / upper[j];
            }
        }

        return Valued(Engine.Minimize(LinearForm.FromDense(slopes)));
    }

    public SimplexOutcome Settle(SimplexOutcome outcome) => Valued(Engine.Settle(outcome));

    /// <summary>After a solve: the multipliers that give its bound, or that show it infeasible.</summary>
    public ChargeMultipliers MultipliersOf(SimplexOutcome outcome) =>
        new(outcome == SimplexOutcome.Infeasible ? Engine.InfeasibilityProof() : Engine.Duals(), Cuts);

    /// <summary>The share of a free charge that the point pays.</summary>
    public double ShareOf(int column) =>
        Math.Clamp(
            indicator[column] >= 0 ? Engine.ValueOf(indicator[column])
                : upper[column] > 0 ? Engine.ValueOf(column) / upper[column]
                : 0,
            0,
            1
        );

    /// <summary>The columns, and then their indicators.</summary>
    public double[] Point()
    {
        var point = new double[2 * program.ColumnCount];
        for (var j = 0; j < program.ColumnCount; j++)
            (point[j], point[program.IndicatorOf(j)]) = (Engine.ValueOf(j), program.Charge[j] > 0 ? ShareOf(j) : 0);
        return point;
    }

    private bool IsTied(int column) => upper[column] > 0 && !program.IsFar(column, upper[column]);

    private SimplexOutcome Valued(SimplexOutcome outcome)
    {
        Value = constant + (Engine.Basis.Evaluate(Engine.Basis.TrueCost) * Engine.CostUnit);
        return outcome;
    }

    /// <summary>A new indicator is basic and its tie binds, which is the same vertex. A new cut's slack is basic.</summary>
    private void StartFrom(ChargeRelaxation previous)
    {
        var known = previous.identities.Zip(previous.Engine.Basis.Save()).ToDictionary();
        var statuses = Array.ConvertAll(
            identities,
            identity =>
                known.TryGetValue(identity, out var status) ? status
                : identity is LinearForm || (identity is ValueTuple<Role, int>(Role.Indicator, var j) && IsTied(j)) ? Basis.IsBasic
                : Basis.AtLower
        );
        if (Engine.Basis.Fits(statuses))
            Engine.Restart(statuses);
    }
}
