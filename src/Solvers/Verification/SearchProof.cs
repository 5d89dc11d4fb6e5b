using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>One bound of a column, made tighter.</summary>
internal readonly record struct Change(Column Column, bool IsUpper, double Value);

/// <summary>
/// The record of a search, which checks each step as the search takes it. A part of the search is a box, kept as the changes that lead
/// to it from its parent. The open parts always cover every point that the closed ones do not. A search can only split a part, or hand in
/// evidence from which the record works out a bound or a narrower box. So whatever it does, <see cref="Least"/> is a bound, and no tree of
/// multipliers has to be kept. Every step is about the part that was entered last, and costs are to be minimised.
/// </summary>
internal abstract class SearchProof
{
    private readonly List<Known> open = [];
    private readonly List<Column> changed = [];
    private readonly List<Change> rootNews = [];

    /// <summary>The focus and the parts that it lies in, by depth.</summary>
    private readonly List<Known> path = [];
    private Known focus;
    private double terms;

    protected SearchProof(Statement statement, double[] lower, double[] upper)
    {
        (Statement, RootBox, Box) = (statement, (lower, upper), ([.. lower], [.. upper]));
        Root = focus = Open(new(null, double.NegativeInfinity));
        path.Add(focus);
    }

    public Statement Statement { get; }

    public Part Root { get; }

    public Part Focus => focus;

    public ReadOnlySpan<double> Lower => Box.Lower;

    public ReadOnlySpan<double> Upper => Box.Upper;

    /// <summary>How often a box has been narrowed.</summary>
    public long Narrowings { get; private set; }

    /// <summary>The least cost that the points outside the open parts may have.</summary>
    public double Closed { get; private set; } = double.PositiveInfinity;

    /// <summary>The least cost of any point, with the largest terms that any bound has had.</summary>
    public Floor Least => new(open.Aggregate(Closed, (least, part) => Math.Min(least, part.Least)), terms);

    protected (double[] Lower, double[] Upper) Box { get; }

    protected (double[] Lower, double[] Upper) RootBox { get; }

    public Interval RangeOf(Column column) => new(Box.Lower[column], Box.Upper[column]);

    public Interval RootRangeOf(Column column) => new(RootBox.Lower[column], RootBox.Upper[column]);

    public void Enter(Part part)
    {
        var applied = part == focus || ((Known)part).Parent == focus ? focus : null;
        if (applied is null)
        {
            foreach (var j in changed)
                (Box.Lower[j], Box.Upper[j]) = (RootBox.Lower[j], RootBox.Upper[j]);
            changed.Clear();
        }

        var (isEmpty, next) = (false, (Known)part);
        CollectionsMarshal.SetCount(path, next.Depth + 1);
        for (var step = focus = next; step is not null && step != applied; step = step.Parent)
        {
            path[step.Depth] = step;
            foreach (var change in step.Changes)
                isEmpty |= !Apply(change);
        }

        // The root may have been narrowed since the part was cut from it.
        if (isEmpty)
            Drop();
    }

    /// <summary>A piece of the part for a search to try things out in. It covers nothing, so no bound depends on what becomes of it.</summary>
    public Part Aside(params IEnumerable<Change> changes)
    {
        var piece = new Known(focus, double.NegativeInfinity) { IsAside = true };
        piece.Changes.AddRange(changes.Select(WithinBox));
        return piece;
    }

    /// <summary>Gives up a part at its bound.</summary>
    public void Close(Part part)
    {
        if (Remove((Known)part))
            GiveUp(part.Least);
    }

    /// <summary>Opens a piece of the part. The caller drops the part once its pieces cover it.</summary>
    protected Part Piece(params IEnumerable<Change> changes)
    {
        var piece = new Known(focus, focus.Least) { IsAside = focus.IsAside };
        piece.Changes.AddRange(changes.Select(WithinBox));
        return piece.IsAside ? piece : Open(piece);
    }

    /// <summary>Whether the part is the focus, or holds it.</summary>
    protected bool Holds(Part part) => ((Known)part).Depth is var depth && depth < path.Count && path[depth] == part;

    /// <summary>The changes that have been made to the part, which must not be the root.</summary>
    protected static List<Change> ChangesOf(Part part) => ((Known)part).Changes;

    /// <summary>The changes to the part since this was last asked. The root keeps them only until then.</summary>
    protected ReadOnlySpan<Change> TakeNews()
    {
        (var first, focus.Seen) = (focus.Seen, focus.Changes.Count);
        if (focus != Root)
            return CollectionsMarshal.AsSpan(focus.Changes)[first..];
        Change[] news = [.. rootNews];
        rootNews.Clear();
        return news;
    }

    /// <summary>For a part that others have replaced, or that has no point of the model.</summary>
    protected void Drop()
    {
        Remove(focus);
        focus.Raise(double.PositiveInfinity);
    }

    protected void Raise(Floor floor)
    {
        if (floor.Safe > focus.Least && !focus.IsAside)
            terms = Math.Max(terms, floor.Terms);
        focus.Raise(floor.Safe);
    }

    /// <summary>For a bound on all the points that the open parts hold.</summary>
    protected void RaiseAll(Floor floor)
    {
        terms = Math.Max(terms, floor.Terms);
        open.ForEach(part => part.Raise(floor.Value));
    }

    /// <summary>Returns whether the change was news.</summary>
    protected bool Narrow(Change change)
    {
        var j = (change = WithinBox(change)).Column;
        if (change.IsUpper ? !(change.Value < Box.Upper[j]) : !(change.Value > Box.Lower[j]))
            return false;
        Apply(change);
        if (focus == Root)
            (RootBox.Lower[j], RootBox.Upper[j]) = (Box.Lower[j], Box.Upper[j]);
        (focus == Root ? rootNews : focus.Changes).Add(change);
        Narrowings++;
        return true;
    }

    /// <summary>Notes that points are left out which cost at least this much.</summary>
    protected void GiveUp(double cost) => Closed = double.IsNaN(cost) ? double.NegativeInfinity : Math.Min(Closed, cost);

    private Known Open(Known part)
    {
        part.Place = open.Count;
        open.Add(part);
        return part;
    }

    /// <summary>Returns whether the part was open.</summary>
    private bool Remove(Known part)
    {
        if (part.Place < 0)
            return false;
        (open[part.Place], open[^1].Place) = (open[^1], part.Place);
        open.RemoveAt(open.Count - 1);
        part.Place = -1;
        return true;
    }

    /// <summary>A box that would be empty keeps one face, so that bounds never cross.</summary>
    private Change WithinBox(Change change) =>
        change with
        {
            Value = change.IsUpper ? Math.Max(change.Value, Box.Lower[change.Column]) : Math.Min(change.Value, Box.Upper[change.Column]),
        };

    /// <summary>Returns false if the change leaves nothing of the box, which then keeps one face.</summary>
    private bool Apply(Change change)
    {
        var (j, isUpper, value) = WithinBox(change);
        if (isUpper ? value < Box.Upper[j] : value > Box.Lower[j])
            (isUpper ? Box.Upper : Box.Lower)[j] = value;
        changed.Add(j);
        return value == change.Value;
    }

    /// <summary>A part of the feasible set, as a search holds it.</summary>
    internal abstract class Part
    {
        /// <summary>No point in it costs less.</summary>
        public abstract double Least { get; }

        public bool IsAside { get; init; }
    }

    /// <summary>The same, as only the record can change it.</summary>
    private sealed class Known(Known? parent, double least) : Part
    {
        public override double Least => least;

        public Known? Parent => parent;

        /// <summary>Among the open parts, or -1.</summary>
        public int Place { get; set; } = -1;

        public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

        /// <summary>How many of the changes are no longer news.</summary>
        public int Seen { get; set; }

        public List<Change> Changes { get; } = [];

        public void Raise(double cost) => least = cost > least ? cost : least;
    }
}
