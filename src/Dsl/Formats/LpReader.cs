using System.Globalization;
using System.Text.RegularExpressions;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Dsl.Formats;

/// <summary>Reads the CPLEX LP format. A keyword counts as one only at the start of a line, and not before a colon.</summary>
internal sealed partial class LpReader
{
    private readonly LinearProgram program;
    private readonly List<Word> words = [];
    private readonly HashSet<string> labels;
    private readonly Action checkpoint;
    private readonly Dictionary<string, int> repeats = [];
    private readonly List<LinearProgram.Column> binaries = [];
    private int at;
    private int statement;

    private LpReader(SourceText source, Action checkpoint)
    {
        (program, this.checkpoint) = (new(source, checkpoint), checkpoint);
        for (var match = WordPattern().Match(source.Content); match.Success; match = match.NextMatch())
        {
            checkpoint();
            if (match.Groups["Hidden"] is { Success: true } hidden)
            {
                program.Warn(
                    Rule.IgnoredData,
                    new(hidden.Index, hidden.Length),
                    "This is not read, because a backslash makes a comment of all the rest of its line."
                );
            }
            for (var kind = Kind.Keyword; kind <= Kind.Other; kind++)
            {
                if (match.Groups[1 + (int)kind] is { Success: true } group)
                    words.Add(new(kind, group.Value, new(group.Index, group.Length)));
            }
        }

        words.Add(new(Kind.Keyword, "", new(source.Content.AsSpan().TrimEnd().Length, 0)));
        labels = [.. words.Zip(words.Skip(1)).Where(pair => pair.Second.Text == ":").Select(pair => pair.First.Text)];
    }

    /// <summary>In the order of the pattern's groups.</summary>
    private enum Kind
    {
        Keyword,
        Number,
        Relation,
        Name,
        Other,
    }

    private Word Next => words[at];

    public static LinearProgram Read(SourceText source, Action checkpoint) => new LpReader(source, checkpoint).Read();

    [GeneratedRegex(
        """
            (?<![^\r\n])[ \t]*(?<Keyword>max(imi[sz]e|imum)? | min(imi[sz]e|imum)? | subject[ \t]+to | such[ \t]+that
                | st\.? | s\.t\. | bounds? | gen(erals?)? | int(egers?)? | bin(ary|aries)?
                | semi(s|-continuous)? | sos | end)(?=[\s\\]|\z)(?![ \t]*([:<>=]|free\b))
            | (?<Number>([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)? | inf(inity)?(?![^\s<>=+\-\\]))
            | (?<Relation><= | =< | >= | => | [<>=])
            | (?<Name>[^\s0-9+\-*^<>=:\[\]\\][^\s+\-*^<>=:\\]*)
            | (?<Other>[^\s\\])
            | \\\*[^\\]*\*\\ [ \t]*(?<Hidden>[^\s\\][^\r\n]*)? | \\[^\r\n]*
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex WordPattern();

    /// <summary>These are no keywords, so they can still be names. They only explain an error.</summary>
    [GeneratedRegex(
        @"\G(sos[12] | s[12][ \t]*:: | (lazy|general)[ \t]+constraints | user[ \t]+cuts | gencons | pwl(obj)?"
            + @" | scenario | multi-objectives | semi[- ]integer)(?!\S)(?![ \t]*[-+<>=:])",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex OtherSection();

    private LinearProgram Read()
    {
        if (Next.Kind != Kind.Keyword || !Next.Text.StartsWith("m", StringComparison.OrdinalIgnoreCase))
            throw Expected("`maximize` or `minimize`");
        (program.Sense, program.Objective) = (Next.Text[1] is 'a' or 'A' ? Sense.Maximize : Sense.Minimize, new("", Next.Span));
        statement = ++at;
        ReadLabel();
        ReadTerms(program.Objective.Terms);
        while (!Next.Text.Equals("end", StringComparison.OrdinalIgnoreCase))
        {
            if (Next.Kind != Kind.Keyword || Next.Text == "" || Next.Text[0] is 'm' or 'M')
                throw Expected(Next.Text == "" ? "`end`, without which the file may have been cut short" : "`+`, `-` or the next section");
            ReadSection(words[at++]);
        }

        if (words[at + 1].Text != "")
            program.WarnOfTextAfter(Next.Text, words[at + 1].Span);
        foreach (var column in binaries)
            (column.Lower, column.Upper) = (Math.Max(column.Lower, 0), Math.Min(column.Upper, 1));
        LpSlips.Warn(program, checkpoint);
        return program;
    }

    private void ReadSection(Word keyword)
    {
        var start = keyword.Text[..2].ToUpperInvariant();
        while (Next.Kind != Kind.Keyword)
        {
            checkpoint();
            statement = at;
            if (start is "SU" or "ST" or "S.")
            {
                ReadConstraint();
            }
            else if (start == "BO")
            {
                ReadBound();
            }
            else if (start is "GE" or "IN" or "BI")
            {
                ReadWhole(keyword, isBinary: start == "BI");
            }
            else
            {
                throw SectionAt(keyword)
                    ?? program.NotLinear(
                        keyword.Span,
                        start == "SE" ? "semi-continuous variables" : "special ordered sets, in the section `SOS`"
                    );
            }
        }
    }

    private void ReadWhole(Word keyword, bool isBinary)
    {
        // Any word would pass for a variable here, so a section that Plm does not read has to be told apart.
        if (program.Find(Next.Text) < 0 && (SectionAt(keyword) ?? SectionAt(Next)) is { } other)
            throw other;
        if (Next.Kind != Kind.Name)
            throw Expected("a variable");
        if (program.Find(Next.Text) < 0)
        {
            program.Warn(
                Rule.DoubtfulData,
                Next.Span,
                $"{Text.Code(Next.Text)} is in no row, bound or objective before this, so making it whole changes nothing."
                    + (Next.Text.Contains(',', StringComparison.Ordinal) ? " Separate names with spaces, not commas." : "")
            );
        }

        var column = program.Columns[program.ColumnCalled(Next.Text, words[at++].Span)];
        column.IsWhole = true;
        if (isBinary)
            binaries.Add(column);
    }

    private ModelException? SectionAt(Word word) =>
        OtherSection().Match(program.Source.Content, word.Span.Start) is not { Success: true } found
            ? null
            : program.NotLinear(
                new(found.Index, found.Length),
                found.Value.EndsWith(':') ? "special ordered sets" : $"the section {Text.Code(found.Value)}"
            );

    private ModelException Expected(string what) =>
        SectionAt(words[statement]) ?? SectionAt(words[Math.Max(0, at - 1)]) ?? SectionAt(Next) ?? Unexpected(what);

    private ModelException Unexpected(string what) =>
        Next.Text is "[" or "^" ? program.NotLinear(Next.Span, "quadratic terms")
        : Next.Text == "*"
            ? program.Fail(
                Rule.Syntax,
                Next.Span,
                "The LP format has no `*`. Write a coefficient and its variable side by side, as in `3 x`."
            )
        : at == 0 && words is [_, { Text: ":" }, ..]
            ? program.Fail(
                Rule.Syntax,
                Next.Span,
                "This looks like lp_solve's format. Plm reads CPLEX LP, which starts with `Maximize` or `Minimize` and has no colon there."
            )
        : program.Fail(
            Rule.Syntax,
            Next.Span,
            $"Expected {what}, but found {(Next.Text == "" ? "the end of the file" : Text.Code(Next.Text))}."
        );

    private Word? ReadLabel() => Next.Kind is Kind.Name or Kind.Number && words[at + 1].Text == ":" ? words[(at += 2) - 2] : null;

    private int ReadSign()
    {
        var sign = 1;
        for (; Next.Text is "+" or "-"; at++)
            sign *= Next.Text == "-" ? -1 : 1;
        return sign;
    }

    private double ReadNumber()
    {
        var sign = ReadSign();
        return Next.Kind != Kind.Number
            ? throw Expected("a number")
            : sign
                * (
                    words[at++].Text is ['i' or 'I', ..]
                        ? double.PositiveInfinity
                        : double.Parse(words[at - 1].Text, CultureInfo.InvariantCulture)
                );
    }

    /// <summary>-1 for at most, 1 for at least, and 0 for an equation.</summary>
    private int ReadRelation() =>
        Next.Kind != Kind.Relation ? throw Expected("`<=`, `>=` or `=`")
        : words[at++].Text is var text && text.Contains('<', StringComparison.Ordinal) ? -1
        : text == "=" ? 0
        : 1;

    private void ReadTerms(LinearFormBuilder terms)
    {
        for (var isFirst = true; Next.Text is "+" or "-" || (isFirst && Next.Kind is Kind.Name or Kind.Number); isFirst = false)
        {
            checkpoint();
            var (sign, place) = (ReadSign(), Next);
            var value =
                sign
                * (
                    Next.Kind == Kind.Name ? 1
                    : Next.Kind == Kind.Number ? ReadNumber()
                    : throw Expected("a number or a variable")
                );
            if (!double.IsFinite(value))
                throw program.Fail(Rule.BadValue, place.Span, "A coefficient must be finite.");
            if (Next.Kind == Kind.Name)
                terms.Add(value, program.ColumnCalled(Next.Text, words[at++].Span));
            else
                terms.Add(value);
        }
    }

    /// <summary>Reads <c>number relation</c> if that comes next, as the limit that it sets on what follows.</summary>
    private (double Value, int Side)? ReadLeftLimit()
    {
        var start = at;
        ReadSign();
        var isLimit = Next.Kind == Kind.Number && words[at + 1].Kind == Kind.Relation;
        at = start;
        return isLimit ? (ReadNumber(), -ReadRelation()) : null;
    }

    private (double Lower, double Upper) ReadLimits((double Value, int Side)? left, double lower, double upper)
    {
        var (place, side) = (Next.Span, left is null || Next.Kind == Kind.Relation ? ReadRelation() : (int?)null);
        if (left is var (_, other) && side is { } both && both * other >= 0)
            throw program.Fail(Rule.BadRelation, place, "The two relations of a range must point the same way.");
        foreach (var (value, towards) in new[] { left, side is { } right ? (ReadNumber(), right) : null }.OfType<(double, int)>())
            (lower, upper) = (towards >= 0 ? value : lower, towards <= 0 ? value : upper);
        return (lower, upper);
    }

    private void ReadConstraint()
    {
        var (span, name) = (Next.Span, ReadLabel()?.Text);
        for (var number = program.Rows.Count + 1; name is null; number++)
            name = program.Rows.ContainsKey($"c{number}") || labels.Contains($"c{number}") ? null : $"c{number}";
        if (program.Rows.TryGetValue(name, out var earlier))
            name = Renamed(earlier, span);
        var (row, left) = (program.AddRow(name, span), ReadLeftLimit());
        ReadTerms(row.Terms);
        (row.Lower, row.Upper) = ReadLimits(left, row.Lower, row.Upper);
        if (Next.Text == "-" && words[at + 1].Text == ">")
            throw program.NotLinear(Next.Span, "indicator constraints");
        if (ContinuesRightSide())
        {
            throw program.Fail(
                Rule.Syntax,
                Next.Span,
                "The right-hand side must be one number. Move the terms with variables to the left."
            );
        }
    }

    /// <summary>What is left on a constraint's line would pass for the start of the next, as in <c>x &gt;= 2 + 3</c>.</summary>
    private bool ContinuesRightSide()
    {
        var (line, k) = (program.Source.LineOf(words[at - 1].Span.Start), at);
        for (; words[k].Kind != Kind.Keyword && program.Source.LineOf(words[k].Span.Start) == line; k++)
        {
            if (words[k].Text == ":" || words[k].Kind == Kind.Relation)
                return Next.Kind == Kind.Name && words[at + 1].Text != ":";
        }

        return k > at;
    }

    private string Renamed(LinearProgram.Row earlier, TextSpan span)
    {
        string name;
        do name = $"{earlier.Name}_{repeats[earlier.Name] = repeats.GetValueOrDefault(earlier.Name, 1) + 1}";
        while (labels.Contains(name) || program.Rows.ContainsKey(name));
        program.Warn(
            Rule.DoubtfulData,
            span,
            $"The row on line {program.Source.LineOf(earlier.Span.Start)} is called {Text.Code(earlier.Name)} too. Both are "
                + $"kept, and this one is called {Text.Code(name)}."
        );
        return name;
    }

    private void ReadBound()
    {
        var left = ReadLeftLimit();
        var column = Next.Kind == Kind.Name ? program.Columns[program.ColumnCalled(Next.Text, Next.Span)] : throw Expected("a variable");
        column.Span = words[at++].Span;
        var isFree = left is null && Next.Text.Equals("free", StringComparison.OrdinalIgnoreCase);
        at += isFree ? 1 : 0;
        (var lower, column.Upper) = isFree
            ? (double.NegativeInfinity, double.PositiveInfinity)
            : ReadLimits(left, double.NaN, column.Upper);
        if (!double.IsNaN(lower))
            (column.Lower, column.HasLower) = (lower, true);
    }

    private sealed record Word(Kind Kind, string Text, TextSpan Span);
}
