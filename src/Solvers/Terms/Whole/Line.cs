using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>A row or a cut that cuts are made from. Its value counts as one more variable, between its limits.</summary>
/// <param name="row">The row, whose constant moves into its limits.</param>
/// <param name="number">Its number among the lifting's rows, or -1.</param>
/// <param name="meaning">What else it stands for in a proof. A tie needs neither.</param>
/// <param name="isWhole">For each column.</param>
internal sealed class Line(LinearRow row, int number, Inequality? meaning, bool[] isWhole)
{
    public LinearForm Form { get; } = row.Form.WithConstant(0);

    public double Lower { get; } = row.Lower - row.Form.Constant;

    public double Upper { get; } = row.Upper - row.Form.Constant;

    public int Number => number;

    public Inequality? Meaning => meaning;

    /// <summary>Whether it takes only whole values, and has only whole limits.</summary>
    public bool IsWhole { get; } =
        row.Lower == Math.Floor(row.Lower)
        && row.Upper == Math.Floor(row.Upper)
        && double.IsInteger(row.Form.Constant)
        && Array.TrueForAll(row.Form.Columns, j => isWhole[j])
        && Array.TrueForAll(row.Form.Coefficients, double.IsInteger);

    /// <summary>At the point that is being cut off.</summary>
    public double Value { get; private set; }

    public double Slack => Math.Max(0, Math.Min(Value - Lower, Upper - Value));

    public Line At(double[] point)
    {
        Value = Form.Along(point);
        return this;
    }
}
