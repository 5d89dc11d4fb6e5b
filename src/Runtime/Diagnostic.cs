namespace Plm;

/// <summary>How much a diagnostic matters.</summary>
public enum Severity
{
    /// <summary>The model cannot be solved as it is.</summary>
    Error,

    /// <summary>The model can be solved, but may not mean what was intended.</summary>
    Warning,
}

/// <summary>A mistake in a model or its data, with its place.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(string code, Severity severity, Location location, string message)
    {
        (Code, Severity, Message) = (code, severity, Text.Printable(message));
        (File, Line, Column, Length, SourceLine) = location;
    }

    /// <summary>A code such as <c>PLM2001</c>, which never changes its meaning.</summary>
    public string Code { get; }

    /// <summary>Whether it is an error or a warning.</summary>
    public Severity Severity { get; }

    /// <summary>The cause and, where there is one, the fix. It is one line.</summary>
    public string Message { get; }

    /// <summary>The model file or the data file.</summary>
    public string File { get; }

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The character within the line, or the column of a table, counted from 1.</summary>
    public int Column { get; }

    /// <summary>The number of characters to mark.</summary>
    public int Length { get; }

    /// <summary>The text of the line, or nothing for a place in a table.</summary>
    public string SourceLine { get; }

    /// <summary>The entry in the manual: a web address if Plm was packed with one, and otherwise relative to the package's root.</summary>
    public string HelpLink => Rule.HelpLink(Code);

    /// <summary>The diagnostic as a compiler prints it.</summary>
    public override string ToString() =>
        $"{Text.Printable(File)}{(IsLineless ? "" : FormattableString.Invariant($"({Line},{Column})"))}: {(Severity == Severity.Error ? "error" : "warning")} {Code}: {Message}";

    /// <summary>An option and a class's inputs have no lines.</summary>
    private bool IsLineless => File.StartsWith("--", StringComparison.Ordinal) || File == CompilerServices.InputData.Place.File;
}
