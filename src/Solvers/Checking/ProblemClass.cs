using Plm.Solvers.Model;

namespace Plm.Solvers.Checking;

/// <summary>A class that a model's header can promise.</summary>
/// <param name="name">What users call it.</param>
/// <param name="objective">What its objective is, in words.</param>
internal abstract class ProblemClass(ModelClass name, string objective)
{
    /// <summary>The time limit of a search whose proof can take longer than anyone would wait.</summary>
    public static TimeSpan LongSearch => TimeSpan.FromSeconds(30);

    public ModelClass Name => name;

    public string Objective => objective;

    /// <summary>The time limit of a search that is given no limit.</summary>
    public virtual TimeSpan? DefaultLimit => null;

    /// <summary>Whether it decides on a constant objective itself. Any other affine one is proven at once, whatever the class.</summary>
    public virtual bool TakesConstant => false;

    /// <summary>Whether an objective that <see cref="MayFit"/> fits whatever its numbers.</summary>
    public virtual bool IsKnownFromSketch => false;

    /// <summary>Whether some ordinary numbers would put such an objective in the class.</summary>
    public abstract bool MayFit(Sketch sketch);

    /// <summary>How well it would suit a problem that another class has refused.</summary>
    public abstract Fit FitOf(Subject subject);

    /// <summary>The verdict and, with a proof, the shape. It may throw its finding instead.</summary>
    public abstract (Finding, Shape?) Decide(Subject subject);

    protected static Finding? ObstacleTo(Func<object> read)
    {
        try
        {
            read();
            return null;
        }
        catch (FindingException stop)
        {
            return stop.Finding;
        }
    }
}

internal enum Fit
{
    None,
    Fits,

    /// <summary>It fits, and the class has faster methods than others that do.</summary>
    Special,
}

/// <summary>A problem under check, with what has been found out about it.</summary>
internal sealed record Subject(Problem Problem, Region Region, Ranges Ranges, Denominators Denominators)
{
    public NormalForm Normal
    {
        get => field ??= new Expander(Denominators, null).Normalize(Problem.Objective);
        set;
    }
}
