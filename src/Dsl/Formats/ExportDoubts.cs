namespace Plm.Dsl.Formats;

/// <summary>
/// Finds a number in an export that scaling could not help, at a size where HiGHS, SCIP or GLPK miss optima with their default tolerances.
/// </summary>
internal static class ExportDoubts
{
    private const double Small = 1e-5;
    private const double LargestCost = 1e10;
    private const double SmallestValue = 1e-6;
    private const double WidestRow = 1e13;
    private const double WidestRowWithWhole = 1e7;

    /// <summary>The message for the first such number, or null.</summary>
    public static string? Of(ExportedProgram program) =>
        OfColumns(program).Concat(OfRows(program)).FirstOrDefault() is { } cause
            ? $"Another solver may not find the model's optimum in this file, because {cause}. Choose units that bring the "
                + "model's numbers nearer to 1, and write `inf` for no limit."
            : null;

    private static IEnumerable<string> OfColumns(ExportedProgram program)
    {
        var (polyhedron, size) = (program.Polyhedron, program.Point is null ? 0 : program.Objective.MagnitudeAt(program.Point));
        if (FarLimits.IsFar(10 * size) || size is > 0 and < SmallestValue)
            yield return $"the objective comes to about {Text.Number(size, 1)}, which it may take for {(size > 1 ? "infinity" : "zero")}";
        for (var j = 0; j < polyhedron.VariableCount; j++)
        {
            var (cost, value) = (Math.Abs(program.Objective.CoefficientOf(j)), Math.Abs(program.Point?[j] ?? 0));
            if (cost is (> 0 and < Small) or >= LargestCost && j != program.Scale)
                yield return $"{Text.Code(program.Columns[j])} has a coefficient of size {Text.Number(cost, 3)} in the objective";
            if (OfLimits(program.Columns[j], polyhedron.Lower[j], polyhedron.Upper[j]) is { } cause)
                yield return cause;
            if (value is > 0 and < SmallestValue && (j == program.Scale || cost * value > Small * size))
                yield return $"{Text.Code(program.Columns[j])} comes to {Text.Number(value, 3)}, which it may take for zero";
        }
    }

    private static IEnumerable<string> OfRows(ExportedProgram program)
    {
        var polyhedron = program.Polyhedron;
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            if (polyhedron.Rows.Form(i) is not { IsConstant: false } row)
                continue;
            var spread = row.Coefficients.Max(Math.Abs) / row.Coefficients.Min(Math.Abs);
            if (spread >= (row.Columns.Any(program.Whole.Contains) ? WidestRowWithWhole : WidestRow))
                yield return $"the coefficients of {Text.Code(program.Rows[i])} differ by a factor of {Text.Number(spread, 3)}";
            if (OfLimits(program.Rows[i], polyhedron.RowLower[i], polyhedron.RowUpper[i]) is { } cause)
                yield return cause;
        }
    }

    private static string? OfLimits(string name, double lower, double upper) => OfLimit(name, lower) ?? OfLimit(name, upper);

    private static string? OfLimit(string name, double limit) =>
        FarLimits.IsFar(limit) || Math.Abs(limit) is > 0 and < Small
            ? $"{Text.Code(name)} has a limit of {Text.Number(limit, 3)}, which it may take for "
                + $"{(FarLimits.IsFar(limit) ? "infinity" : "zero")}"
            : null;
}
