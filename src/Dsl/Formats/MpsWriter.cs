using Plm.Solvers.Model;

namespace Plm.Dsl.Formats;

/// <summary>Writes free MPS, with every number exact.</summary>
internal static class MpsWriter
{
    /// <summary>The format has no standard way to maximise, and GLPK refuses OBJSENSE.</summary>
    public const string Negated = "MPS minimises, so the objective is negated: the model's optimum is minus this file's.";

    public static void Write(ExportedProgram program, TextWriter file)
    {
        var (polyhedron, columns) = (program.Polyhedron, program.Polyhedron.Rows.Transpose());
        var (objective, rows) = (program.Objective.Times((int)program.Sense), Enumerable.Range(0, polyhedron.RowCount).ToList());
        foreach (var note in program.Sense == Sense.Maximize ? [.. program.Notes, Negated] : program.Notes)
            file.WriteLine($"* {note}");
        file.WriteLine($"NAME {program.Name}");
        Section("ROWS", rows.Select(i => $"{Kind(i)} {program.Rows[i]}").Prepend("N objective"));
        Section("COLUMNS", program.Columns.SelectMany(Column));
        Section("RHS", rows.Where(i => Kind(i) != 'N' && Side(i) != 0).Select(i => $"RHS {program.Rows[i]} {Finite(Side(i))}"));
        Section(
            "RANGES",
            rows.Where(i => Kind(i) == 'G' && double.IsFinite(polyhedron.RowUpper[i] - Side(i)))
                .Select(i => $"RANGE {program.Rows[i]} {Text.Exact(polyhedron.RowUpper[i] - Side(i))}")
        );
        Section(
            "BOUNDS",
            program.Columns.SelectMany(
                (name, j) =>
                    program.IsBinary(j)
                        ? [$"BV BOUND {name}"]
                        : Bounds(name, polyhedron.Lower[j], polyhedron.Upper[j], program.Whole.Contains(j))
            )
        );
        file.WriteLine("ENDATA");

        IEnumerable<string> Column(string name, int j)
        {
            var (column, isWhole) = (columns.Form(j), program.Whole.Contains(j));
            if (isWhole && !program.Whole.Contains(j - 1))
                yield return "MARKER 'MARKER' 'INTORG'";
            yield return $"{name} objective {Text.Exact(objective.CoefficientOf(j))}";
            foreach (var (i, value) in column.Columns.Zip(column.Coefficients))
                yield return $"{name} {program.Rows[i]} {Text.Exact(value)}";
            if (isWhole && !program.Whole.Contains(j + 1))
                yield return "MARKER 'MARKER' 'INTEND'";
        }

        char Kind(int i) =>
            polyhedron.RowLower[i] == polyhedron.RowUpper[i] ? 'E'
            : polyhedron.RowLower[i] > double.NegativeInfinity ? 'G'
            : polyhedron.RowUpper[i] < double.PositiveInfinity ? 'L'
            : 'N';

        double Side(int i) => Kind(i) == 'L' ? polyhedron.RowUpper[i] : polyhedron.RowLower[i];

        void Section(string header, IEnumerable<string> records)
        {
            file.WriteLine(header);
            foreach (var record in records)
                file.WriteLine($" {record}");
        }
    }

    private static string Finite(double value) => Text.Exact(Math.Clamp(value, -LinearProgram.Infinite, LinearProgram.Infinite));

    /// <summary>Readers differ on the upper bound of a whole column that is given none.</summary>
    private static IEnumerable<string> Bounds(string name, double lower, double upper, bool isWhole)
    {
        if (lower == upper || (double.IsInfinity(lower) && double.IsInfinity(upper)))
        {
            yield return lower == upper ? $"FX BOUND {name} {Finite(lower)}" : $"FR BOUND {name}";
            yield break;
        }

        if (lower != 0 || upper < 0)
            yield return double.IsFinite(lower) ? $"LO BOUND {name} {Text.Exact(lower)}" : $"MI BOUND {name}";
        if (double.IsFinite(upper))
            yield return $"UP BOUND {name} {Text.Exact(upper)}";
        else if (isWhole)
            yield return $"PL BOUND {name}";
    }
}
