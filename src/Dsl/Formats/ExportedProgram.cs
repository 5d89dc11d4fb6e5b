using Plm.Runtime.Solving;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Problems;

namespace Plm.Dsl.Formats;

/// <summary>A model as a linear program with no constant in its objective, under names that every reader of MPS and LP takes.</summary>
internal sealed record ExportedProgram(
    string Name,
    Polyhedron Polyhedron,
    LinearForm Objective,
    Sense Sense,
    string[] Columns,
    string[] Rows,
    List<string> Notes
)
{
    private const int LongestName = 200;

    /// <exception cref="ModelException">The model fails its check, or no linear program has its optimum.</exception>
    public static ExportedProgram Of(BuiltModel model, CancellationToken cancellation)
    {
        var (report, analysis) = model.Check(new Budget(null, cancellation));
        if (!report.IsAccepted)
            throw new ModelException(report);
        if (analysis.Shape is not PseudolinearShape { Curve: null, Index: var ratio })
        {
            throw Rule.NotExportable.Fail(
                model.Source.Locate(model.ObjectivePlace),
                "Only an affine objective or one ratio can be exported, because no linear program has the optimum of any other."
            );
        }

        var (polyhedron, columns, rows) = (
            analysis.Region.Polyhedron,
            model.Variables.ToList(),
            analysis.Region.Rows.Select(row => model.Constraints[row.Constraint]).ToList()
        );
        var (objective, notes) = (
            ratio.IsAffine ? ratio.Numerator.Times(1 / ratio.Denominator.Constant) : ratio.Numerator,
            new List<string>()
        );
        if (!ratio.IsAffine)
        {
            (polyhedron, var origins) = CharnesCooper.Of(polyhedron, ratio.Denominator);
            rows =
            [
                .. origins.Select(limit =>
                    limit.IsRow ? rows[limit.Index] : $"{columns[limit.Index]}.{(limit.IsUpper ? "upper" : "lower")}"
                ),
                "denominator",
            ];
            columns.Add("scale");
        }
        else if (objective.Constant != 0 || columns.Count == 0)
        {
            // Readers disagree on the sign of an objective's constant, and some refuse one.
            polyhedron = polyhedron.WithVariables([1], [1]);
            columns.Add("constant");
        }

        var names = Portable(columns);
        if (!ratio.IsAffine)
            notes.Add($"This is the Charnes-Cooper program of a ratio. Divide each variable by {names[^1]} to get the model's own.");
        return new(
            Portable([model.Source.Name])[0],
            polyhedron,
            CharnesCooper.Homogeneous(objective, columns.Count - 1),
            model.Problem.Sense,
            names,
            Portable(rows, "objective"),
            notes
        );
    }

    /// <summary>Brackets become round, other signs become underscores, and names that then collide are numbered.</summary>
    public static string[] Portable(IEnumerable<string> names, params string[] reserved)
    {
        var taken = new HashSet<string>(
            [
                .. reserved,
                "free",
                "inf",
                "infinity",
                "end",
                "st",
                "st.",
                "s.t.",
                "subject",
                "such",
                "bound",
                "bounds",
                "gen",
                "general",
                "generals",
                "int",
                "integer",
                "integers",
                "bin",
                "binary",
                "binaries",
                "semi",
                "semis",
                "sos",
                "max",
                "min",
                "maximize",
                "minimize",
                "maximise",
                "minimise",
                "maximum",
                "minimum",
                "name",
                "rows",
                "columns",
                "rhs",
                "ranges",
                "marker",
                "endata",
            ],
            StringComparer.OrdinalIgnoreCase
        );
        var used = new HashSet<string>();
        return
        [
            .. names.Select(
                (name, k) =>
                {
                    var plain = string.Concat(
                        name.Take(LongestName)
                            .Select(c =>
                                c == '[' ? '('
                                : c == ']' ? ')'
                                : char.IsAsciiLetterOrDigit(c) || c is ',' or '.' or '(' or ')' ? c
                                : '_'
                            )
                    );

                    // A name must not read as a number, or as the exponent of one.
                    var readsAsNumber =
                        plain is not [>= 'A' and <= 'Z' or >= 'a' and <= 'z' or '_', ..]
                        || plain is ['e' or 'E'] or ['e' or 'E', >= '0' and <= '9', ..]
                        || plain.StartsWith("inf", StringComparison.OrdinalIgnoreCase)
                        || plain.StartsWith("nan", StringComparison.OrdinalIgnoreCase);
                    for (plain = readsAsNumber || taken.Contains(plain) ? "_" + plain : plain; !used.Add(plain); )
                        plain += $"_{k + 1}";
                    return plain;
                }
            ),
        ];
    }
}
