using Plm.Solvers.Model;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Walker's simplex with forcing trials, SWIFT. It descends to a vertex that no neighbour beats. It then forces one or two variables into the
/// basis, whatever that costs, and descends again, until every variable or pair of the best vertex has been tried in vain.
/// </summary>
/// <param name="vertex">A feasible start.</param>
/// <param name="context">The solve.</param>
/// <param name="name">Turns a variable of the engine into one of the events.</param>
internal sealed class ForcingTrials(ChargedVertex vertex, SolveContext context, Func<int, int> name)
{
    /// <summary>Where the search for a better neighbour goes on. The way straight back from a forced pivot comes last.</summary>
    private int cursor = -1;

    /// <summary>The search ends when the vertex has examined this many edges.</summary>
    public long MostExamined { get; init; } = long.MaxValue;

    private bool IsOver => vertex.Examined >= MostExamined || context.Budget.IsSpent;

    /// <summary>Ends at the best vertex, unless it is cut short. Returns whether it ran to its end.</summary>
    public bool Run(SolveMethod variant)
    {
        Descend();
        while (!IsOver && FindsBetter(forced: variant == SolveMethod.Swift3 ? 2 : 1, returns: variant != SolveMethod.Swift1)) { }
        return !IsOver;
    }

    /// <summary>The paper's phase 1. Returns whether any neighbour was better.</summary>
    public bool Descend()
    {
        var moved = false;
        for (; !context.Budget.IsSpent && Improvement() is { } move; moved = true)
            Take(move);
        vertex.Offer();
        return moved;
    }

    private void Take(Move move)
    {
        cursor = vertex.Plain.LeavingOf(move.Edge);
        vertex.Take(move);
    }

    private Move? Improvement()
    {
        var (steepest, change) = (-1, -vertex.Noise);
        for (var k = 1; k <= vertex.Count; k++)
        {
            var j = (cursor + k) % vertex.Count;
            if (!vertex.CanEnter(j) || vertex.Examine(j) is var move && move.Change >= change)
                continue;
            if (!context.SteepestDescent)
                return move;
            (steepest, change) = (j, move.Change);
        }

        return steepest < 0 ? null : vertex.Examine(steepest);
    }

    /// <summary>The paper's steps 2 and 3, from one best vertex.</summary>
    private bool FindsBetter(int forced, bool returns)
    {
        var (engine, record) = (vertex.Engine, vertex.Cost);
        var (home, untried) = (engine.SaveBasis(), Enumerable.Range(0, vertex.Count).Where(vertex.CanEnter).ToList());
        var objective = context.IsWatched ? vertex.Objective : double.NaN;
        foreach (var (first, second) in forced == 2 && untried.Count > 1 ? Pairs(untried) : Singles(untried))
        {
            if (IsOver)
                return false;
            context.Trial(name(first), second < 0 ? -1 : name(second));
            Force(first);
            Force(second);
            var hasDescended = Descend();
            if (vertex.Cost < record - vertex.Noise)
                return true;
            if (returns || !hasDescended)
                Return();
        }

        Return();
        return false;

        void Return()
        {
            if (engine.SaveBasis().AsSpan().SequenceEqual(home))
                return;
            vertex.ReturnTo(home);
            context.Return(objective);
        }
    }

    private static IEnumerable<(int, int)> Pairs(List<int> variables) =>
        variables.SelectMany((first, k) => variables.Skip(k + 1).Select(second => (first, second)));

    /// <summary>Without returns a variable may be basic when its turn comes, and it then waits.</summary>
    private IEnumerable<(int, int)> Singles(List<int> untried)
    {
        while (untried.FindIndex(vertex.CanEnter) is >= 0 and var k)
        {
            yield return (untried[k], -1);
            untried.RemoveAt(k);
        }
    }

    private void Force(int j)
    {
        if (j >= 0 && !context.Budget.IsSpent && vertex.CanEnter(j) && vertex.Examine(j) is { Change: < double.PositiveInfinity } move)
            Take(move);
    }
}
