using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;

namespace Plm.Solvers.Terms.Whole;

/// <summary>
/// Simulated annealing over the whole variables, for a curved objective, whose relaxation says little about where the good points are.
/// A move is one step of a variable, or a unit passed to another variable of the same row. That may push a unit out of the term that it
/// joins, and so on. In an allocation, each stage ends with a <see cref="Reassignment"/>. The continuous variables stay as they are.
/// </summary>
internal sealed class Annealing(Tree tree, Walk walk)
{
    /// <summary>The first and the last temperature of a run, as shares of what a variable in use is worth.</summary>
    private const double Hottest = 0.2;
    private const double Coldest = 0.005;
    private const int MovesForEachStage = 1000;
    private const int LongestMove = 8;

    private readonly int[] whole = tree.Statement.Problem.Whole;
    private readonly List<(int Variable, int Step)> move = walk.Move;
    private readonly SeededRandom random = new(7);
    private readonly bool isAllocation = walk.Cost.Width == 1;

    public double Effort => walk.Effort;

    private Reassignment Reassignment => field ??= new(walk, random);

    /// <summary>Null unless the objective is a sum of ratios or of convex terms.</summary>
    public static Annealing? Of(Tree tree)
    {
        var (shape, whole) = (tree.Statement.Sum, tree.Statement.Problem.Whole);
        var bends = shape.Terms.OfType<ConvexTerm>().ToArray();
        var cost =
            whole.Length == 0 || shape.Terms.Count == 0 ? null
            : shape.HasOnlyRatios ? SmoothCost.OfRatios(shape)
            : bends.Length == shape.Terms.Count
                ? new(shape.Linear, Array.ConvertAll(bends, bend => bend.Form), 1, (k, form, _) => bends[k].At(form))
            : null;
        return cost is null ? null : new(tree, new(tree.Statement.Region.Polyhedron, whole, cost));
    }

    /// <summary>Cools once, from the best point.</summary>
    public void Run(long moves)
    {
        walk.Load(tree.Best.Point!);
        var (worth, change, record, best) = (walk.Worth(), 0.0, 0.0, (double[]?)null);
        var (stages, isUnsaved) = (1 + (moves / MovesForEachStage), false);
        for (var stage = 1; stage <= stages && !tree.Budget.IsSpent; stage++)
        {
            var temperature = worth * Hottest * Math.Pow(Coldest / Hottest, (double)stage / stages);
            for (var count = 0; count < Math.Min(moves, MovesForEachStage); count++)
            {
                Draw();
                Take(-temperature * Math.Log(1 - random.NextDouble()));
            }

            if (!isAllocation)
                continue;
            Reassignment.Draw(noise: 2 * temperature);
            Take(double.MaxValue);
        }

        if ((isUnsaved ? walk.Point.ToArray() : best) is { } found)
            tree.Best.Offer(found);

        // A best point is written out only when the walk is about to leave it.
        void Take(double allowed)
        {
            if (walk.Try(allowed) is not { } rise)
                return;
            if (isUnsaved && rise > 0)
                (best, isUnsaved) = (walk.BeforeMove(), false);
            change += rise;
            (record, isUnsaved) = change < record - (Walk.Drift * worth) ? (change, true) : (record, isUnsaved);
        }
    }

    private int Pick(ReadOnlySpan<int> from) => from.IsEmpty ? -1 : from[random.Next(from.Length)];

    private void Draw()
    {
        move.Clear();
        var (kind, from) = (random.Next(16), Pick(walk.InUse));
        if (kind == 0 || from < 0)
        {
            move.Add((Pick(whole), 1));
            return;
        }

        move.Add((from, -1));
        if (kind == 1)
            return;
        var (to, home) = (PartnerOf(from, -1), walk.FormOf(from));
        move.Add((to, 1));
        for (var isLast = kind < 4; !isLast && walk.FormOf(to) is >= 0 and var form && form != home;)
        {
            var (pushed, way) = (Pick(walk.InUseIn(form)), random.Next(8));
            if (pushed < 0 || (to = PartnerOf(pushed, way < 3 ? home : -1)) < 0)
                return;
            move.Add((pushed, -1));
            move.Add((to, 1));
            isLast = way == 7 || move.Count >= LongestMove;
        }
    }

    /// <summary>A whole variable in one of a variable's rows, and in the given form if there is one. An allocation favours large effects.</summary>
    private int PartnerOf(int variable, int form)
    {
        if (Pick(walk.RowsOf(variable)) is not (>= 0 and var row))
            return Pick(whole);
        var (partners, place) = (walk.Partners[row], random.NextDouble());
        return form >= 0 ? walk.Crossing(row, form) : partners[(int)(partners.Length * (isAllocation ? Math.Pow(place, 5) : place))];
    }
}
