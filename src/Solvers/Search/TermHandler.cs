using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>Makes the handler of one kind of term, or null if the problem has no such term.</summary>
internal delegate TermHandler? TermKind(RelaxationProof proof, Tree tree);

/// <summary>
/// What the search asks of one kind of term. No handler knows of another, so kinds combine. A point here has a value for every column of
/// the lifting, and the box is that of the part that the proof has entered. The members come in the order in which they are called.
/// </summary>
internal abstract class TermHandler
{
    /// <summary>Before the first relaxation: finds points and bounds. A claim ends the solve.</summary>
    public virtual Claim? Prepare() => null;

    /// <summary>Rows that the relaxation always has. Their entries set its scale.</summary>
    public virtual IEnumerable<FurtherRow> Rows() => [];

    /// <summary>A row that must be there while a cut has this indicator.</summary>
    public virtual FurtherRow? RowFor(Column indicator) => null;

    /// <summary>Narrows the box without a linear program.</summary>
    public virtual void Propagate() { }

    /// <summary>Fits rows and costs to the relaxation's box.</summary>
    public virtual void Relax(Relaxation relaxation) { }

    /// <summary>The relaxation falls for ever along a ray. Returns whether the term has changed it so that it may not.</summary>
    public virtual bool Stem(Relaxation relaxation, double[] ray) => false;

    /// <summary>Fills in the values of columns that the relaxation leaves out.</summary>
    public virtual void Complete(Relaxation relaxation, double[] point) { }

    /// <summary>Looks for better points near the relaxation's.</summary>
    public virtual void Notice(Relaxation relaxation, double[] point) { }

    /// <summary>Narrows the root's box by linear programs. Returns whether the relaxation is worth solving again.</summary>
    public virtual bool Tighten(Relaxation relaxation, double[] point) => false;

    /// <summary>Cuts that the proof has admitted, and that the point may break.</summary>
    public virtual IEnumerable<Cut> Separate(Relaxation relaxation, double[] point) => [];

    /// <summary>Cuts for this part alone, which bring the relaxation up to a curved term at the point.</summary>
    public virtual IEnumerable<Cut> Refine(double[] point) => [];

    /// <summary>Splits that would take away the point, which gets this term too cheaply.</summary>
    public virtual IEnumerable<Branch> Propose(double[] point) => [];

    /// <summary>The same for a point where a denominator is zero, if the way from there to one inside is not free.</summary>
    public virtual IEnumerable<Branch> ProposeWayIn(double[] point, double[] inside) => [];

    /// <summary>A turn to look for better points, after the tree has done so much work, in pivots.</summary>
    public virtual void Improve(long effort) { }

    /// <summary>Adds what it knows to the search's last claim.</summary>
    public virtual Claim Finish(Claim claim) => claim;
}
