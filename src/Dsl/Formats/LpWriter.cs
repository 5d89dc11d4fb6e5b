using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Dsl.Formats;

/// <summary>Writes the CPLEX LP format, with every number exact. A range is two rows, since readers differ on how to write one.</summary>
internal static class LpWriter
{
    private const int TermsOnALine = 6;

    public static void Write(ExportedProgram program, TextWriter file)
    {
        var polyhedron = program.Polyhedron;
        var sides = Enumerable
            .Range(0, polyhedron.RowCount)
            .SelectMany(i =>
                polyhedron.RowLower[i] == polyhedron.RowUpper[i]
                    ? [(Row: i, Relation: "=", Limit: polyhedron.RowLower[i])]
                    : new[]
                    {
                        (Row: i, Relation: ">=", Limit: polyhedron.RowLower[i]),
                        (Row: i, Relation: "<=", Limit: polyhedron.RowUpper[i]),
                    }.Where(side => double.IsFinite(side.Limit))
            )
            .ToList();
        program.Notes.ForEach(note => file.WriteLine($"\\ {note}"));
        file.WriteLine(program.Sense == Sense.Maximize ? "Maximize" : "Minimize");
        file.WriteLine($" objective:{Terms(program.Objective)}");
        file.WriteLine("Subject To");
        foreach (
            var (name, (row, relation, limit)) in PortableNames.Of(sides.Select(side => program.Rows[side.Row]), "objective").Zip(sides)
        )
        {
            file.WriteLine($" {name}:{Terms(polyhedron.Rows.Form(row))} {relation} {Text.Exact(limit)}");
        }

        // GLPK wants a row, and a term in each.
        if (sides.Count == 0)
            file.WriteLine($" none:{Terms(LinearForm.Zero)} >= 0");
        file.WriteLine("Bounds");

        // GLPK warns of bounds on a binary, so one has them only if nothing else would declare it.
        HashSet<int> declared = [.. program.Objective.Columns, .. sides.SelectMany(side => polyhedron.Rows.Form(side.Row).Columns)];
        foreach (
            var (j, name) in program.Columns.Index().Where(column => !(program.IsBinary(column.Index) && declared.Contains(column.Index)))
        )
        {
            file.WriteLine(
                $" {Text.Exact(polyhedron.Lower[j])} <= {name} <= {(polyhedron.Upper[j] == double.PositiveInfinity ? "+inf" : Text.Exact(polyhedron.Upper[j]))}"
            );
        }

        foreach (var section in program.Whole.Order().GroupBy(program.IsBinary))
        {
            file.WriteLine(section.Key ? "Binary" : "General");
            foreach (var j in section)
                file.WriteLine($" {program.Columns[j]}");
        }

        file.WriteLine("End");

        string Terms(LinearForm form) =>
            form.IsConstant
                ? $" 0 {program.Columns[0]}"
                : string.Concat(
                    form.Columns.Select(
                        (j, k) =>
                            $"{(k > 0 && k % TermsOnALine == 0 ? "\n " : "")} {(form.Coefficients[k] < 0 ? '-' : '+')} {Text.Exact(Math.Abs(form.Coefficients[k]))} {program.Columns[j]}"
                    )
                );
    }
}
