namespace Plm;

/// <summary>Whether a model keeps the promise of its header, and why.</summary>
public sealed class CheckReport
{
    internal CheckReport(
        Verdict verdict,
        ModelClass modelClass,
        string reason,
        IReadOnlyList<Diagnostic> diagnostics,
        Witness? witness = null
    ) => (Verdict, Class, Reason, Diagnostics, Witness) = (verdict, modelClass, Text.Printable(reason), diagnostics, witness);

    /// <summary>The verdict.</summary>
    public Verdict Verdict { get; }

    /// <summary>The class that the header declares.</summary>
    public ModelClass Class { get; }

    /// <summary>The theorem and its constants, the conditions that remain, or what stands in the way.</summary>
    public string Reason { get; }

    /// <summary>The errors and warnings, in order of place.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The counterexample, if the verdict is <see cref="Verdict.Refuted"/>.</summary>
    public Witness? Witness { get; }

    /// <summary>Whether there are no errors.</summary>
    public bool IsAccepted => Diagnostics.All(diagnostic => diagnostic.Severity != Severity.Error);

    /// <summary>What was checked, for drawing it. Only the check of a model's file keeps this.</summary>
    internal (Solvers.Checking.Analysis Analysis, ProblemNames Names)? Subject { get; set; }

    internal static CheckReport OfErrors(ModelClass modelClass, IReadOnlyList<Diagnostic> diagnostics) =>
        new(Verdict.Unproven, modelClass, "The model or its data has errors.", diagnostics);
}

/// <summary>
/// Three points on a line, with the objective between them above both ends or below both. For a denominator that changes sign,
/// it is negative at <see cref="A"/>, positive at <see cref="B"/> and zero between, and the values are the denominator's.
/// </summary>
public sealed class Witness
{
    internal Witness(WitnessPoint a, WitnessPoint between, WitnessPoint b) => (A, Between, B) = (a, between, b);

    /// <summary>One end.</summary>
    public WitnessPoint A { get; }

    /// <summary>The point between the ends.</summary>
    public WitnessPoint Between { get; }

    /// <summary>The other end.</summary>
    public WitnessPoint B { get; }
}

/// <summary>One point of a <see cref="Witness"/>.</summary>
public sealed class WitnessPoint
{
    internal WitnessPoint(NamedValues variables, double value) => (Point, Value) = (variables, value);

    /// <summary>Every variable, by names such as <c>x[a,b]</c>.</summary>
    public IReadOnlyDictionary<string, double> Variables => Point;

    /// <summary>The objective there.</summary>
    public double Value { get; }

    internal NamedValues Point { get; }
}
