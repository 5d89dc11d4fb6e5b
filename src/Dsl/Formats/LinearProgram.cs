using Plm.Runtime.Solving;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Dsl.Formats;

/// <summary>A linear program as a reader of MPS or LP files collects it: named columns and rows, each with its place in the file.</summary>
internal sealed class LinearProgram(SourceText source, Action checkpoint)
{
    /// <summary>These formats write infinity as a large number.</summary>
    public const double Infinite = 1e30;

    private readonly Dictionary<string, int> columnOf = [];
    private readonly DiagnosticBag warnings = new(source);

    public SourceText Source => source;

    public Sense Sense { get; set; } = Sense.Minimize;

    public Row Objective { get; set; } = new("", default);

    public List<Column> Columns { get; } = [];

    public OrderedDictionary<string, Row> Rows { get; } = [];

    public static double Widened(double limit) => Math.Abs(limit) >= Infinite ? limit * double.PositiveInfinity : limit;

    public ModelException Fail(Rule rule, TextSpan span, string message) => rule.Fail(source.Locate(span), message);

    public void Warn(Rule rule, TextSpan span, string message) => warnings.Add(rule, span, message);

    public void WarnOfTextAfter(string lastWord, TextSpan text) =>
        Warn(Rule.IgnoredData, text, $"This and all that follows is not read, because it comes after {Text.Code(lastWord)}.");

    public ModelException NotLinear(TextSpan span, string feature) =>
        Fail(
            Rule.NotLinearProgram,
            span,
            $"This file has {feature}, and Plm reads only linear programs in continuous and whole variables. Use a solver for those, or take them out to solve the relaxation."
        );

    public int Find(ReadOnlySpan<char> name) =>
        columnOf.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var column) ? column : -1;

    /// <summary>The number of a column, which is declared by its first use.</summary>
    public int ColumnCalled(ReadOnlySpan<char> name, TextSpan span)
    {
        if (Find(name) is >= 0 and var known)
            return known;
        Columns.Add(new(name.ToString()) { Span = span });
        return columnOf[Columns[^1].Name] = Columns.Count - 1;
    }

    public Row AddRow(string name, TextSpan span) =>
        Rows.TryAdd(name, new(name, span))
            ? Rows[name]
            : throw Fail(
                Rule.DuplicateName,
                span,
                $"The row {Text.Code(name)} is already declared on line {source.LineOf(Rows[name].Span.Start)}."
            );

    public BuiltModel Build(string name, TimeSpan readTime)
    {
        var (rows, scalar) = (Rows.Values.Where(row => !row.IsFree).ToList(), new Domain([]));
        int[] places =
        [
            .. Columns
                .Select(column => column.Span)
                .Concat(rows.Select(row => row.Span))
                .Append(Objective.Span)
                .SelectMany(span => new[] { span.Start, span.Length }),
        ];
        var variables = new BlockNames([.. Columns.Select((column, j) => new Block(column.Name, scalar, j, j) { Kind = column.Kind })]);
        var problem = new Problem(
            ModelClass.Pseudolinear,
            Sense,
            new(Objective.Terms.Build()),
            [.. Columns.Select(column => Widened(column.Lower))],
            [.. Columns.Select(column => Widened(column.Upper))],
            rows.ConvertAll(row =>
            {
                checkpoint();
                return new Constraint(row.Terms.Build(), Widened(row.Lower), Widened(row.Upper));
            })
        )
        {
            Whole = variables.Whole(),
        };
        return new(
            new(name, ModelClass.Pseudolinear, source.Path, source.Content, places, []),
            problem,
            variables,
            new([.. rows.Select((row, i) => new Block(row.Name, scalar, i, Columns.Count + i))]),
            Columns.Count + rows.Count,
            readTime
        )
        {
            Warnings = warnings.InOrder(),
        };
    }

    internal sealed class Column(string name)
    {
        public string Name => name;

        /// <summary>Its latest bound or, without one, its first use.</summary>
        public TextSpan Span { get; set; }

        public double Lower { get; set; }

        public double Upper { get; set; } = double.PositiveInfinity;

        /// <summary>Whether the file gives the lower bound, which is otherwise zero.</summary>
        public bool HasLower { get; set; }

        public bool IsWhole { get; set; }

        /// <summary>These formats write a binary in several ways, and its bounds are what they share.</summary>
        public VariableKind Kind =>
            !IsWhole ? VariableKind.Continuous
            : Lower == 0 && Upper == 1 ? VariableKind.Binary
            : VariableKind.Integer;
    }

    internal sealed class Row(string name, TextSpan span)
    {
        public string Name => name;

        public TextSpan Span => span;

        public LinearFormBuilder Terms { get; } = new();

        /// <summary>Whether it is an objective and not a constraint.</summary>
        public bool IsFree { get; set; }

        public double Lower { get; set; } = double.NegativeInfinity;

        public double Upper { get; set; } = double.PositiveInfinity;
    }
}
