using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

// Cuts. A search gives the form or the recipe, and the record works out the constant that makes it true.
internal sealed partial class RelaxationProof
{
    /// <summary>The form with a constant that makes it at most zero at every point, or null if there is none.</summary>
    public Cut? Admit(LinearForm form, Disjunction reason)
    {
        var whole = reason.Whole;
        var isWhole = double.IsInteger(whole.Constant) && Array.TrueForAll(whole.Coefficients, double.IsInteger);
        if (!isWhole || !Array.TrueForAll(whole.Columns, j => Lifting.IsWhole[j]))
            return null;
        var holdsAtZero =
            double.IsPositiveInfinity(reason.Below.OfWhole)
            && whole is { Constant: 0, Columns: [var first, ..] }
            && first >= Lifting.ColumnCount
            && Array.TrueForAll(whole.Coefficients, a => a > 0);
        Start(reason.Below.OfRows, holdsAtZero ? 0 : reason.Below.OfWhole, whole, isAbove: false);
        SubtractEverywhere(reason.Earlier, -1);
        var below = FloorOver(RootBox, closed: holdsAtZero ? whole.Columns : []);
        Start(reason.Above.OfRows, reason.Above.OfWhole, whole.Times(-1).WithConstant(1 - whole.Constant), isAbove: true);
        var least = Floor.Min(below, FloorOver(RootBox));
        return double.IsFinite(least.Value)
            ? new Admitted(this, form.WithConstant(Tolerances.Snap(least.Value, least.Terms, Tolerances.FewRoundings)), Root)
            : null;

        void Start(double ofRows, double ofCase, LinearForm inCase, bool isAbove)
        {
            sum.Clear().Add(-1, form.WithConstant(0)).Add(Math.Max(0, ofCase), inCase);
            foreach (var (row, multiplier) in reason.Rows)
                sum.SubtractRow(Lifting.Polyhedron, row, ofRows * multiplier);
            foreach (var (row, meaning, ifBelow, ifAbove) in reason.Shares)
            {
                if (meaning is null)
                    sum.SubtractRow(Lifting.Polyhedron, row, isAbove ? ifAbove : ifBelow);
                else
                    SubtractEverywhere(meaning, isAbove ? ifAbove : ifBelow);
            }
        }
    }

    /// <summary>A cut under a convex term, in this part. It touches the term where its form has the given value.</summary>
    public Cut? Support(Bend bend, double at, double[] point) =>
        Lifting.Bends.AsSpan().BinarySearch(new Owner(bend.Value)) is >= 0 and var place
            ? InPart(Supports.Of(Lifting.Bends[place], at, Lifting, point, Box.Lower, Box.Upper))
            : null;

    /// <summary>The same under a ratio that is convex.</summary>
    public Cut? Support(Product product, double at, double[] point) =>
        ProductOf(product.Value)?.AsBend is { } bend ? InPart(Supports.Of(bend, at, Lifting, point, Box.Lower, Box.Upper)) : null;

    /// <summary>A cut under a ratio of choices, in this part. It is given the ratio as the part has it, and returns the recipe for the cut.</summary>
    public Cut? Support(Product product, double[] point, Func<ChoiceRatio, (double Rho, double[] Shares)> recipe) =>
        ProductOf(product.Value) is { } own
        && ChoiceRatio.Of(own, Lifting.IsWhole, Lower, Upper) is { } ratio
        && recipe(ratio) is var (rho, shares)
            ? InPart(ratio.Cut(rho, shares, point))
            : null;

    private Admitted? InPart(LinearForm? form) => form is null ? null : new(this, form, Focus);

    /// <summary>Only what holds in the whole search.</summary>
    private void SubtractEverywhere(Inequality? inequality, double y)
    {
        if (Focus == Root || (inequality as Admitted)?.Scope == Root)
            Subtract(inequality, y, double.NaN);
    }

    private sealed class Admitted(RelaxationProof owner, LinearForm form, Part scope) : Cut(form)
    {
        public RelaxationProof Owner => owner;

        public Part Scope => scope;
    }
}
