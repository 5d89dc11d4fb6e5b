using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>A <see cref="ChargeForm"/> with what the simplex and the cuts need of it.</summary>
internal sealed record ChargedProgram : ChargeForm
{
    public ChargedProgram(ChargeForm form)
        : base(form) => Units = Scaling.Of(Polyhedron, Cost);

    /// <summary>Programs made from this one keep these, since the odd numbers in cuts and computed bounds would mislead a new scaling.</summary>
    public Scaling Units { get; }

    /// <summary>Each finite limit of each row.</summary>
    public List<Side> Sides =>
        field ??= [
            .. Enumerable
                .Range(0, Polyhedron.RowCount)
                .SelectMany(i =>
                    new Side[]
                    {
                        new(Polyhedron.Rows.Form(i).WithConstant(-Polyhedron.RowUpper[i]), [(i, -1)]),
                        new(Polyhedron.Rows.Form(i).Times(-1).WithConstant(Polyhedron.RowLower[i]), [(i, 1)]),
                    }
                )
                .Where(side => double.IsFinite(side.Form.Constant)),
        ];

    /// <summary>Whether a column's bound is too far off to tie it to its indicator, or to be of use in a cut.</summary>
    public bool IsFar(int column, double upper) => upper > SimplexTolerances.Far * Units.ColumnUnit[column];

    /// <summary>The affine cost, plus each charge spread over an amount of its column.</summary>
    public LinearForm Spread(Func<int, double> amount)
    {
        var slopes = new double[ColumnCount];
        Cost.AddTo(slopes, 1);
        foreach (var j in Charged)
            slopes[j] += amount(j) is > 0 and var size ? Charge[j] / size : 0;
        return LinearForm.FromDense(slopes, Cost.Constant);
    }
}

/// <summary>A form that is at most zero, and the multipliers of the rows that sum to it.</summary>
internal sealed record Side(LinearForm Form, (int Row, double Multiplier)[] Rows)
{
    public Side Plus(double factor, Side other) =>
        new(
            Form.Plus(factor, other.Form, Tolerances.Vanishing),
            [.. Rows, .. other.Rows.Select(row => (row.Row, factor * row.Multiplier))]
        );
}
