namespace Plm.Solvers.Lp;

internal enum SimplexOutcome
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>The least cost seems to be above the ceiling that was given. Only the duals are of use.</summary>
    AboveCeiling,

    /// <summary>The budget ran out.</summary>
    Stopped,

    /// <summary>Rounding error kept undoing the progress.</summary>
    Stuck,
}

/// <summary>Hears of each pivot, after it is made. A variable is a column or, past those, a row's slack.</summary>
internal interface IPivotListener
{
    /// <param name="phase">1 until the point is feasible, then 2.</param>
    /// <param name="entering">The variable that moved.</param>
    /// <param name="leaving">The variable that reached a bound, which is the entering one in a move from bound to bound.</param>
    /// <param name="scaledStep">The change in the entering variable.</param>
    void OnPivot(int phase, int entering, int leaving, double scaledStep);
}
