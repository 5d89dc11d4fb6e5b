namespace Plm.Dsl;

/// <summary>Collects the diagnostics of one run, up to a number that a person can read.</summary>
internal sealed class DiagnosticBag(SourceText source)
{
    private const int MostOfOneSeverity = 100;

    private readonly List<Diagnostic> diagnostics = [];

    /// <summary>It counts those past the limit too.</summary>
    public int ErrorCount { get; private set; }

    public void Add(Rule rule, TextSpan span, string message)
    {
        if (Admits(rule.Severity))
            diagnostics.Add(rule.At(source.Locate(span), message));
    }

    public void Add(params IEnumerable<Diagnostic> found) =>
        diagnostics.AddRange(found.Where(diagnostic => Admits(diagnostic.Severity)).ToList());

    /// <summary>The model's own in order of place, and then the data's as they were found.</summary>
    public List<Diagnostic> InOrder() =>
        [.. diagnostics.Distinct().OrderBy(d => d.File == source.Path ? (d.Line, d.Column) : (int.MaxValue, 0))];

    private bool Admits(Severity severity) =>
        severity == Severity.Error ? ++ErrorCount <= MostOfOneSeverity : diagnostics.Count < MostOfOneSeverity;
}
