namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search, which checks each step as the search takes it. The open parts always cover every point that the closed
/// ones do not. A search can only split a part, or hand in evidence from which the record works out a bound or a narrower part. So
/// whatever it does, <see cref="Least"/> is a bound, and no tree of multipliers has to be kept. Costs are to be minimised.
/// </summary>
internal abstract class SearchProof(Statement statement)
{
    private readonly HashSet<Part> open = [];
    private double terms;

    public Statement Statement => statement;

    /// <summary>The least cost that the points outside the open parts may have.</summary>
    public double Closed { get; private set; } = double.PositiveInfinity;

    /// <summary>The least cost of any point, with the largest terms that any bound has had.</summary>
    public Floor Least => new(open.Aggregate(Closed, (least, part) => Math.Min(least, part.Least)), terms);

    /// <summary>Gives up a part at its bound.</summary>
    public void Close(Part part)
    {
        if (open.Remove(part))
            GiveUp(part.Least);
    }

    protected TPart Open<TPart>(TPart part)
        where TPart : Known
    {
        open.Add(part);
        return part;
    }

    /// <summary>For a part that others have replaced, or that has no point of the model.</summary>
    protected void Drop(Known part)
    {
        open.Remove(part);
        part.Raise(double.PositiveInfinity);
    }

    protected void Raise(Known part, Floor floor)
    {
        if (floor.Value > part.Least)
            terms = Math.Max(terms, floor.Terms);
        part.Raise(floor is { Value: < 0, Lenient: >= 0 } ? 0 : floor.Value);
    }

    /// <summary>Notes that points are left out which cost at least this much.</summary>
    protected void GiveUp(double cost) => Closed = double.IsNaN(cost) ? double.NegativeInfinity : Math.Min(Closed, cost);

    /// <summary>A part of the feasible set, as a search holds it.</summary>
    internal abstract class Part
    {
        /// <summary>No point in it costs less.</summary>
        public abstract double Least { get; }
    }

    /// <summary>The same, as only the record can change it.</summary>
    protected abstract class Known(double least) : Part
    {
        public override double Least => least;

        public void Raise(double cost) => least = cost > least ? cost : least;
    }
}
