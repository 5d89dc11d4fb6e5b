using System.Globalization;
using Plm.Dsl.Data;
using Plm.Solvers.Model;

namespace Plm.Dsl.Formats;

/// <summary>Reads MPS. Fields are separated by spaces or, in the fixed form, which lets a name hold spaces, by their columns.</summary>
internal sealed class MpsReader
{
    private static readonly (int Start, int Length)[] FixedFields = [(1, 2), (4, 8), (14, 8), (24, 12), (39, 8), (49, 12)];

    private readonly LinearProgram program;
    private readonly string text;
    private readonly bool isFixed;
    private readonly Action checkpoint;
    private readonly List<TextSpan> fields = [];
    private readonly Dictionary<string, RowState> rows = [];
    private readonly Dictionary<string, string> firstVector = [];
    private readonly HashSet<int> bounded = [];
    private string section = "";
    private string? objectiveName;
    private bool hasSense;
    private TextSpan? maximizingComment;
    private bool isMarked;

    private MpsReader(SourceText source, bool isFixed, Action checkpoint) =>
        (program, text, this.isFixed, this.checkpoint) = (new(source, checkpoint), source.Content, isFixed, checkpoint);

    private TextSpan Line => fields[0].To(fields[^1]);

    /// <summary>If neither form fits, the error is from the one that got further.</summary>
    public static LinearProgram Read(SourceText source, Action checkpoint)
    {
        try
        {
            return new MpsReader(source, isFixed: false, checkpoint).Read();
        }
        catch (ModelException free)
        {
            try
            {
                return new MpsReader(source, isFixed: true, checkpoint).Read();
            }
            catch (ModelException byColumns) when (byColumns.Report.Diagnostics[0].Line <= free.Report.Diagnostics[0].Line)
            {
                throw new ModelException(free.Report);
            }
        }
    }

    private LinearProgram Read()
    {
        for (int start = 0, length; start < text.Length; start += length + 1)
        {
            checkpoint();
            length = text.AsSpan(start).IndexOfAny('\n', '\r') is >= 0 and var end ? end : text.Length - start;
            var line = text.AsSpan(start, length);
            if (line is ['*', .. var comment] && comment.TrimStart().StartsWith("SENSE:Max", StringComparison.OrdinalIgnoreCase))
                maximizingComment = new(start, length);
            if (line.TrimStart() is [] || line[0] == '*')
                continue;
            if (section == "ENDATA")
            {
                if (line.TrimStart()[0] == '*')
                    continue;
                program.WarnOfTextAfter(section, new(start, length));
                break;
            }

            var isHeader = !char.IsWhiteSpace(text[start]);
            Split(start, length, isFixed && !isHeader && section is not ("OBJSENSE" or "OBJNAME"));
            if (fields.Count > 0 && !(isHeader && ReadHeader()))
                ReadRecord();
        }

        if (section != "ENDATA")
        {
            throw program.Fail(
                Rule.Syntax,
                new(text.AsSpan().TrimEnd().Length, 0),
                "The file ends without ENDATA, so it may have been cut short."
            );
        }

        if (maximizingComment is { } ignored && !hasSense)
        {
            program.Warn(
                Rule.DoubtfulData,
                ignored,
                $"`{program.Source.Excerpt(ignored)}` is only a comment, so the objective is minimised. To maximise it, add "
                    + "the line `OBJSENSE MAX` before `ROWS`."
            );
        }

        foreach (var state in rows.Values)
            state.Finish();
        BoundMarkedColumns();
        return program;
    }

    /// <summary>A marked column that BOUNDS does not name is 0 or 1, as in MIPLIB, HiGHS and SCIP. Some writers mean no upper bound.</summary>
    private void BoundMarkedColumns()
    {
        var bare = program.Columns.Where((column, j) => column.IsWhole && !bounded.Contains(j)).ToList();
        bare.ForEach(column => column.Upper = 1);
        if (bare is [var first, ..])
        {
            program.Warn(
                Rule.DoubtfulData,
                first.Span,
                $"An integer column without bounds is read as 0 or 1: here {Text.List(bare.Select(column => Text.Code(column.Name)), most: 3)}. "
                    + "In BOUNDS, write BV to confirm that, or PL for no upper bound."
            );
        }
    }

    private void Split(int start, int length, bool byColumns)
    {
        fields.Clear();
        var line = text.AsSpan(start, length);
        if (byColumns)
        {
            foreach (var (first, width) in FixedFields.Where(field => field.Start < length))
            {
                var field = line.Slice(first, Math.Min(width, length - first));
                if (
                    first > FixedFields[1].Start
                    && line[(fields.Count == 0 ? 0 : fields[^1].End - start)..].TrimStart() is ['*', ..]
                    && !IsName(field.Trim())
                )
                {
                    break;
                }
                if (!char.IsWhiteSpace(line[first - 1]) || (first + width < length && !char.IsWhiteSpace(line[first + width])))
                {
                    throw program.Fail(
                        Rule.Syntax,
                        new(start + first, field.Length),
                        "This field is not in the columns that fixed MPS gives it."
                    );
                }

                if (!field.IsWhiteSpace())
                    fields.Add(new(start + first + field.Length - field.TrimStart().Length, field.Trim().Length));
            }
        }
        else
        {
            foreach (var range in line.SplitAny(" \t"))
            {
                if (range.End.Value > range.Start.Value)
                    fields.Add(new(start + range.Start.Value, range.End.Value - range.Start.Value));
            }
        }

        for (var k = 0; k < fields.Count; k++)
        {
            if (Field(k)[0] is '*' or '$' && StartsComment(k))
                fields.RemoveRange(k, fields.Count - k);
        }
    }

    /// <summary>A name may start with a star or a dollar sign too, so these begin a comment only where no name fits.</summary>
    private bool StartsComment(int k) =>
        !IsName(Field(k))
        && (Field(k)[0], k) switch
        {
            (_, >= 2) => true,
            ('*', 1) => Word(0) is "ROWS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS" or "ENDATA" or "OBJSENSE"
                || section == "OBJSENSE" && Word(0) != "OBJNAME",
            ('*', 0) => section != "OBJNAME" && (fields.Count == 1 || FindRow(1) is null),
            _ => false,
        };

    private bool IsName(ReadOnlySpan<char> word) =>
        rows.GetAlternateLookup<ReadOnlySpan<char>>().ContainsKey(word) || program.Find(word) >= 0;

    private ReadOnlySpan<char> Field(int k) => text.AsSpan(fields[k].Start, fields[k].Length);

    private string Word(int k) => Field(k).ToString().ToUpperInvariant();

    /// <summary>The free form lets a record start in the first column too, and then this returns false.</summary>
    private bool ReadHeader()
    {
        switch (Word(0))
        {
            case "NAME" when section == "":
                return true;
            case "ROWS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS" or "ENDATA" when fields.Count == 1:
                section = Word(0);
                return true;
            case "OBJSENSE" or "OBJSENS" or "OBJNAME" when fields.Count <= 2:
                section = Word(0) == "OBJNAME" ? "OBJNAME" : "OBJSENSE";
                fields.RemoveAt(0);
                return fields.Count == 0;
            case "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX" or "CSECTION":
                throw program.NotLinear(fields[0], "quadratic terms");
            case "SOS" or "INDICATORS":
            case "SETS" or "GENCONS" or "PWLOBJ" or "LAZYCONS" or "USERCUTS" or "DELAYEDROWS" or "MODELCUTS" when fields.Count == 1:
                throw program.NotLinear(fields[0], $"the section {Text.Code(Word(0))}");
            case var word when fields.Count == 1 && section is not ("OBJSENSE" or "OBJNAME"):
                throw program.Fail(
                    Rule.Syntax,
                    fields[0],
                    $"{Text.Code(word)} is not a section of an MPS file.{Text.DidYouMean(word, ["ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"])}"
                );
            default:
                return false;
        }
    }

    private void ReadRecord()
    {
        switch (section)
        {
            case "OBJSENSE":
                program.Sense =
                    Word(0) is "MAX" or "MAXIMIZE" or "MAXIMISE" ? Sense.Maximize
                    : Word(0) is "MIN" or "MINIMIZE" or "MINIMISE" ? Sense.Minimize
                    : throw Malformed("MAX or MIN");
                hasSense = true;
                break;
            case "OBJNAME" when rows.Count == 0:
                objectiveName = Field(0).ToString();
                break;
            case "ROWS":
                ReadRow();
                break;
            case "COLUMNS":
                ReadColumn();
                break;
            case "RHS" or "RANGES":
                ReadLimits();
                break;
            case "BOUNDS":
                ReadBound();
                break;
            default:
                throw Malformed("ROWS, with any OBJNAME before it");
        }
    }

    private ModelException Malformed(string expected) =>
        program.Fail(Rule.Syntax, Line, $"Expected {expected}, but found `{program.Source.Excerpt(Line)}`.");

    private void ReadRow()
    {
        if (fields.Count != 2 || Word(0) is not ("N" or "L" or "G" or "E"))
            throw Malformed("N, L, G or E, and a row's name");
        var row = program.AddRow(Field(1).ToString(), fields[1]);
        (rows[row.Name], row.IsFree) = (new(row, Word(0)[0]), Word(0) == "N");
        if (row.IsFree && (objectiveName ??= row.Name) == row.Name)
            program.Objective = row;
    }

    private void ReadColumn()
    {
        if (
            fields.Count is 3 or 4
            && Field(fields.Count - 2).Trim("'\"").Equals("MARKER", StringComparison.OrdinalIgnoreCase)
            && FindRow(fields.Count - 2) is null
        )
        {
            isMarked = Word(fields.Count - 1).Trim('\'', '"') switch
            {
                "INTORG" => true,
                "INTEND" => false,
                "SOSORG" or "SOSEND" => throw program.NotLinear(Line, "special ordered sets"),
                _ => throw Malformed("the marker 'INTORG' or 'INTEND'"),
            };
            return;
        }

        if (fields.Count is not (3 or 5))
            throw Malformed("a column's name, and one or two pairs of a row and a value");
        if (objectiveName is not null && program.Objective.Name != objectiveName)
            throw program.Fail(Rule.UnknownName, Line, $"OBJNAME names {Text.Code(objectiveName)}, which is not a row of type N.");
        var column = program.ColumnCalled(Field(0), fields[0]);
        program.Columns[column].IsWhole |= isMarked;
        for (var k = 1; k < fields.Count; k += 2)
        {
            var state = RowAt(k);
            if (!state.Columns.Add(column))
            {
                throw program.Fail(
                    Rule.ConflictingData,
                    fields[k],
                    $"The column {Text.Code(Field(0).ToString())} has two entries in this row."
                );
            }

            state.Row.Terms.Add(NumberAt(k + 1, mayBeInfinite: false), column);
        }
    }

    private void ReadLimits()
    {
        if (fields.Count is < 2 or > 5)
            throw Malformed("one or two pairs of a row and a value");
        for (var k = fields.Count % 2; k < fields.Count && IsFirstVector(fields.Count % 2 == 1 ? 0 : -1); k += 2)
        {
            var state = RowAt(k);
            var value = NumberAt(k + 1, mayBeInfinite: !state.Row.IsFree);
            if ((section == "RHS" ? state.Side : state.Range) is not null)
                throw program.Fail(Rule.ConflictingData, fields[k], $"The row {Text.Code(state.Row.Name)} is in {section} twice.");
            (state.Side, state.Range) = (section == "RHS" ? value : state.Side, section == "RHS" ? state.Range : value);
        }
    }

    private void ReadBound()
    {
        var kind = Word(0);
        if (kind is "SC" or "SI")
            throw program.NotLinear(Line, "semi-continuous variables");
        var isWhole = kind is "BV" or "LI" or "UI";
        kind = kind switch
        {
            "LI" => "LO",
            "UI" => "UP",
            _ => kind,
        };
        var needsValue = kind is "UP" or "LO" or "FX";
        if (!(needsValue ? fields.Count is 3 or 4 : kind is "FR" or "MI" or "PL" or "BV" && fields.Count is >= 2 and <= 4))
            throw Malformed("UP, LO, FX, UI or LI with a column and a value, or FR, MI, PL or BV with a column");
        var at =
            needsValue ? fields.Count - 2
            : fields.Count == 2 || (fields.Count == 3 && program.Find(Field(2)) < 0 && program.Find(Field(1)) >= 0) ? 1
            : 2;
        if (program.Find(Field(at)) is not (>= 0 and var number))
            throw program.Fail(Rule.UnknownName, fields[at], $"The column {Text.Code(Field(at).ToString())} is not in COLUMNS.");
        if (!IsFirstVector(at == 2 ? 1 : -1))
            return;
        var (column, value) = (program.Columns[number], needsValue ? NumberAt(at + 1, mayBeInfinite: true) : 0);
        bounded.Add(number);
        column.IsWhole |= isWhole;
        column.HasLower |= kind is not ("UP" or "PL");
        (column.Span, column.Lower, column.Upper) = (
            Line,
            kind is "LO" or "FX" ? value
            : kind == "BV" ? 0
            : kind is "FR" or "MI" ? double.NegativeInfinity
            : column.Lower,
            kind is "UP" or "FX" ? value
            : kind == "BV" ? 1
            : kind is "FR" or "PL" ? double.PositiveInfinity
            : column.Upper
        );
        if (kind == "UP" && value < 0 && !column.HasLower)
        {
            column.Lower = double.NegativeInfinity;
            Warn($"The upper bound of {Text.Code(column.Name)} is negative, so its usual lower bound of zero is not used.");
        }
    }

    /// <summary>A section may hold several named vectors, of which the first counts.</summary>
    private bool IsFirstVector(int nameField)
    {
        var name = nameField < 0 ? "" : Field(nameField).ToString();
        if (firstVector.TryAdd(section, name) || firstVector[section] == name)
            return true;
        if (firstVector.TryAdd($"{section} {name}", name))
            Warn($"{Text.Code(name)} is not used, because only the first vector in {section} is.");
        return false;
    }

    private void Warn(string message) => program.Warn(Rule.IgnoredData, Line, message);

    private RowState? FindRow(int k) => rows.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Field(k), out var state) ? state : null;

    private RowState RowAt(int k) =>
        FindRow(k)
        ?? throw program.Fail(
            Rule.UnknownName,
            fields[k],
            $"The row {Text.Code(Field(k).ToString())} is not in ROWS.{Text.DidYouMean(Field(k).ToString(), rows.Keys)}"
        );

    /// <summary>Fortran writes an exponent with D.</summary>
    private static double? NumberOf(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value
        : text.ContainsAny('D', 'd') ? NumberOf(text.ToString().ToUpperInvariant().Replace('D', 'E'))
        : NumberText.Parse(text) is { WithPoint: var infinite } && double.IsInfinity(infinite) ? infinite
        : null;

    private double NumberAt(int k, bool mayBeInfinite) =>
        NumberOf(Field(k)) is { } value && (mayBeInfinite || double.IsFinite(value))
            ? value
            : throw program.Fail(
                Rule.BadValue,
                fields[k],
                $"Expected a {(mayBeInfinite ? "" : "finite ")}number, but found {Text.Code(Field(k).ToString())}."
            );

    private sealed class RowState(LinearProgram.Row row, char kind)
    {
        public LinearProgram.Row Row => row;

        public HashSet<int> Columns { get; } = [];

        public double? Side { get; set; }

        public double? Range { get; set; }

        /// <summary>The right-hand side of the objective is minus its constant. An equation's range extends to the side of its sign.</summary>
        public void Finish()
        {
            var (side, width) = (Side ?? 0, Math.Abs(LinearProgram.Widened(Range ?? (kind == 'E' ? 0 : double.PositiveInfinity))));
            if (kind == 'N')
                row.Terms.Add(-side);
            else if (kind == 'L' || (kind == 'E' && Range < 0))
                (row.Lower, row.Upper) = (double.IsFinite(width) ? side - width : -width, side);
            else
                (row.Lower, row.Upper) = (side, double.IsFinite(width) ? side + width : width);
        }
    }
}
