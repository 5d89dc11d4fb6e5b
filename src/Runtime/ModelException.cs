namespace Plm;

/// <summary>A model or its data was refused.</summary>
public sealed class ModelException : Exception
{
    internal ModelException(CheckReport report)
        : base(string.Join('\n', report.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Error))) => Report = report;

    internal ModelException(Diagnostic diagnostic)
        : this(CheckReport.OfErrors(ModelClass.Pseudolinear, [diagnostic])) { }

    /// <summary>The verdict and the diagnostics.</summary>
    public CheckReport Report { get; }

    /// <summary>The counterexample, if the model was refuted.</summary>
    public Witness? Witness => Report.Witness;
}
