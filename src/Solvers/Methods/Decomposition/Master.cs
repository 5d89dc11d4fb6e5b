using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// Dantzig and Wolfe's master program: the cheapest mixture of the blocks' proposals that meets the working rows. Its prices are kept
/// in a box, and a row whose price is held back by that is not met. Prices here go by the rows of the region.
/// </summary>
internal sealed class Master(Statement statement, Separation separation, Coupling coupling)
{
    /// <summary>A proposal is forgotten after this many solves without a part in the mixture, if its block has more than a few.</summary>
    private const int Lifetime = 25;
    private const int FewProposals = 4;

    /// <summary>In the units of its row: less mending than this is rounding error.</summary>
    private const double Mended = 1e-9;

    private readonly Polyhedron polyhedron = statement.Region.Polyhedron;
    private readonly List<Proposal>[] pool = [.. separation.Blocks.Select(_ => new List<Proposal>())];
    private List<Ingredient>[] groups = [];
    private Mixture? mixture;
    private long solves;

    /// <summary>The mixture's cost, with that of mending its rows.</summary>
    public double Cost { get; private set; }

    /// <summary>Whether the mixture meets the working rows.</summary>
    public bool IsMet { get; private set; }

    /// <summary>Takes a block's point. Blocks may do so at the same time.</summary>
    public void Propose(int block, double[] point)
    {
        var (_, top, bottom, _, _) = separation.Blocks[block];
        var (numerator, size) = (
            Dense.Dot(top.Coefficients, point) + top.Constant,
            Dense.Dot(bottom.Coefficients, point) + bottom.Constant
        );
        var proposal = pool[block]
            .Find(known => known.Size == size && known.Numerator == numerator && known.Point.AsSpan().SequenceEqual(point));
        if (proposal is null)
        {
            pool[block].Add(proposal = new(block, [.. point], numerator, size));
            Appraise(proposal);
        }

        proposal.LastUsed = solves;
        if (mixture is null || groups[block].Contains(proposal))
            return;

        // It may have been basic in the mixture of another part.
        (proposal.IsBasic, proposal.Amount) = (false, 0);
        groups[block].Add(proposal);
    }

    /// <summary>The next solve starts afresh, with the proposals that then have their sizes within the box of the search.</summary>
    public void Restart() => mixture = null;

    /// <summary>The same, after the coupling rows have changed.</summary>
    public void Reappraise()
    {
        Restart();
        Array.ForEach(pool, proposals => proposals.ForEach(Appraise));
    }

    /// <summary>Returns the prices, each within a radius of the centre's in its own unit. Null if the mixture has no least cost, or a block has nothing in it.</summary>
    public double[]? Solve(BlockProof proof, double[] centre, double radius, Budget budget)
    {
        var rows = coupling.Rows;
        double[] scales = [.. coupling.Units.Select(unit => unit / coupling.CostUnit)];
        if (mixture is null && Array.Exists((groups = Groups(proof))[..^1], group => group.Count == 0))
            return null;
        mixture ??= new(rows.Count, groups, [.. rows.Select((i, k) => centre[i] * scales[k])]);
        for (var k = 0; k < rows.Count; k++)
        {
            mixture.Raisers[k].Cost = scales[k] * Allowed(k, centre[rows[k]] + (radius * coupling.PriceUnits[k]));
            mixture.Lowerers[k].Cost = -scales[k] * Allowed(k, centre[rows[k]] - (radius * coupling.PriceUnits[k]));
        }

        if (!mixture.Solve(budget))
        {
            Restart();
            return null;
        }

        var prices = new double[polyhedron.RowCount];
        (Cost, IsMet) = (coupling.Constant + (coupling.CostUnit * mixture.Cost), true);
        for (var k = 0; k < rows.Count; k++)
        {
            prices[rows[k]] = Allowed(k, mixture.Prices[k] / scales[k]);
            IsMet &= IsSlack(mixture.Raisers[k], coupling.Limits[k].Low) && IsSlack(mixture.Lowerers[k], coupling.Limits[k].High);
        }

        Forget();
        return coupling.WithHeld(prices);

        static bool IsSlack(Ingredient mender, double limit) => mender.Amount <= Mended || (double.IsInfinity(limit) && mender.Cost == 0);
    }

    /// <summary>Whether the box of the search, which may have shrunk, still has all of the mixture's proposals.</summary>
    public bool IsWithin(BlockProof proof) =>
        mixture!.Basis.OfType<Proposal>().All(proposal => proposal.Amount == 0 || proposal.IsWithin(proof));

    /// <summary>The mixture as a point. Differences keep a value on which a block's proposals agree exact.</summary>
    public double[] Point()
    {
        var (point, keys) = (new double[polyhedron.VariableCount], new double[pool.Length][]);
        foreach (var j in separation.Loose)
            point[j] = Rest(j);
        foreach (var ingredient in mixture!.Basis)
        {
            if (ingredient is Step step)
                point[step.Variable] += step.Amount * step.Length;
            if (ingredient is not Proposal { Group: var b } proposal)
                continue;
            var (columns, key) = (separation.Blocks[b].Columns, keys[b] ??= proposal.Point);
            for (var k = 0; k < columns.Length; k++)
                point[columns[k]] += key == proposal.Point ? key[k] : proposal.Amount * (proposal.Point[k] - key[k]);
        }

        return Dense.Clamp(point, polyhedron.Lower, polyhedron.Upper);
    }

    /// <summary>The blocks that mix proposals: what the mixed point costs beyond the mixture of their costs, its size, and the range of theirs.</summary>
    public List<(int Block, double Loss, double Size, Interval Sizes)> Torn() =>
        [
            .. from proposal in mixture!.Basis.OfType<Proposal>()
            where proposal.Amount is > 0 and < 1
            group proposal by proposal.Group into parts
            let size = parts.Sum(part => part.Amount * part.Size) / parts.Sum(part => part.Amount)
            select (
                parts.Key,
                parts.Sum(part => part.Amount * part.Numerator * ((1 / size) - (1 / part.Size))),
                size,
                new Interval(parts.Min(part => part.Size), parts.Max(part => part.Size))
            ),
        ];

    /// <summary>The nearest price whose sign a working row allows.</summary>
    private double Allowed(int k, double price) =>
        double.IsFinite(price > 0 ? coupling.Limits[k].Low : coupling.Limits[k].High) ? price : 0;

    /// <summary>Where a loose variable starts from: its one near bound, or else zero.</summary>
    private double Rest(int j) =>
        !Polyhedron.MayStandForInfinity(-separation.Upper[j], -separation.Lower[j]) ? separation.Lower[j]
        : !Polyhedron.MayStandForInfinity(separation.Lower[j], separation.Upper[j]) ? separation.Upper[j]
        : 0;

    /// <summary>One for each block, one for the limits of each row, one for where the loose variables rest, and then their steps.</summary>
    private List<Ingredient>[] Groups(BlockProof proof)
    {
        var all = pool.Select(proposals => proposals.Where(proposal => proposal.IsWithin(proof)).ToList<Ingredient>()).ToList();
        foreach (var (k, (low, high)) in coupling.Limits.Index())
        {
            var limits = new[] { low, high }.Where(double.IsFinite).Distinct().DefaultIfEmpty();
            all.Add([
                .. limits.Select(limit => new Ingredient(all.Count, [.. coupling.Units.Select((unit, i) => i == k ? -limit / unit : 0)])),
            ]);
        }

        var (rest, steps) = (new Ingredient(all.Count, []), new List<Ingredient>());
        Appraise(rest, separation.Loose, Array.ConvertAll(separation.Loose, Rest));
        foreach (var j in separation.Loose)
        {
            var unit = new Ingredient(Ingredient.NoGroup, []);
            Appraise(unit, [j], [1]);
            var length = Math.Max(Dense.MaxAbs(unit.Use), Math.Abs(unit.Cost)) is > 0 and var size ? 1 / size : 1;
            foreach (var sign in new[] { 1, -1 }.Where(sign => Rest(j) != (sign > 0 ? separation.Upper : separation.Lower)[j]))
            {
                steps.Add(new Step(j, sign * length));
                Appraise(steps[^1], [j], [sign * length]);
            }
        }

        return [.. all, [rest], steps];
    }

    private void Appraise(Proposal proposal)
    {
        Appraise(proposal, separation.Blocks[proposal.Group].Columns, proposal.Point);
        proposal.Cost += proposal.Numerator / proposal.Size / coupling.CostUnit;
    }

    private void Appraise(Ingredient ingredient, int[] columns, double[] values)
    {
        var use = new double[coupling.Rows.Count];
        for (var k = 0; k < columns.Length; k++)
            coupling.Columns.AddLineTo(columns[k], use, values[k]);
        for (var k = 0; k < use.Length; k++)
            use[k] /= coupling.Units[k];
        (ingredient.Use, ingredient.Cost) = (use, Dense.Dot(columns, values, coupling.Cost) / coupling.CostUnit);
    }

    private void Forget()
    {
        solves++;
        foreach (var proposal in mixture!.Basis.OfType<Proposal>())
            proposal.LastUsed = solves;
        Predicate<Ingredient> isOld = ingredient => ((Proposal)ingredient).LastUsed < solves - Lifetime - coupling.Rows.Count;
        for (var b = 0; b < pool.Length; b++)
        {
            if (pool[b].Count > FewProposals && pool[b].RemoveAll(isOld) > 0)
                groups[b].RemoveAll(isOld);
        }
    }

    private sealed class Proposal(int block, double[] point, double numerator, double size) : Ingredient(block, [])
    {
        public double[] Point => point;

        public double Numerator => numerator;

        public double Size => size;

        public long LastUsed { get; set; }

        public bool IsWithin(BlockProof proof) =>
            Math.Max(proof.Lower[Group] - size, size - proof.Upper[Group]) <= Tolerances.Feasibility * size;
    }

    /// <summary>A move of a loose variable.</summary>
    private sealed class Step(int variable, double length) : Ingredient(NoGroup, [])
    {
        public int Variable => variable;

        public double Length => length;
    }
}
