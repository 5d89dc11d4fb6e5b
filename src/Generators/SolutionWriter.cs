namespace Plm.Generators;

/// <summary>Writes a class's typed solution: a property for each variable, and one for the duals of each named constraint.</summary>
internal sealed class SolutionWriter(BoundModel model, KeyTypes keys, CodeWriter code)
{
    public static readonly string[] MembersOfObject =
    [
        "Equals",
        "GetHashCode",
        "GetType",
        "ToString",
        "MemberwiseClone",
        "ReferenceEquals",
        "Finalize",
    ];

    /// <summary>A variable with one of these names gets an underscore. The list cannot grow, as that would rename a user's property.</summary>
    private static readonly string[] Reserved =
    [
        "Solution",
        "DualOf",
        "_solved",
        .. MembersOfObject,
        "Status",
        "Message",
        "Method",
        "Objective",
        "Bound",
        "Gap",
        "Variables",
        "Duals",
        "ReducedCosts",
        "AllowedDecrease",
        "AllowedIncrease",
        "Ray",
        "Conflict",
        "Pivots",
        "BuildTime",
        "SolveTime",
    ];

    public void Write()
    {
        code.Summary(
            "A result, with typed values. Reading a value that the result does not have throws an <see cref=\"global::System.InvalidOperationException\"/>."
        );
        code.Block("public sealed class Solution : global::Plm.Solution", () =>
        {
            code.Line($"private readonly {ClassWriter.Services}.SolvedModel _solved;");
            code.Gap();
            code.Line(
                $"internal Solution({ClassWriter.Services}.SolvedModel solved) : base(solved) => (_solved, DualOf) = (solved, new(solved));"
            );
            code.Summary("At an optimum: the rate at which the objective changes with the right-hand side of each named constraint.");
            code.Line("public Duals DualOf { get; }");
            var names = new NameTable(Reserved);
            foreach (var variable in model.Steps.OfType<VariableStep>().Select(step => step.Variable))
                WriteValues(names, InputWriter.Describe(model, variable), variable.Name, variable.Axes, "Variable", variable.Takes);
        });
        code.Summary("The duals of the named constraints.");
        code.Block("public sealed class Duals", () =>
        {
            code.Line($"private readonly {ClassWriter.Services}.SolvedModel _solved;");
            code.Gap();
            code.Line($"internal Duals({ClassWriter.Services}.SolvedModel solved) => _solved = solved;");
            var names = new NameTable(["Duals", "_solved", .. MembersOfObject]);
            foreach (var row in model.Steps.OfType<ConstraintStep>().Where(step => step.IsNamed))
            {
                var summary = InputWriter.Describe(model, row.Comment, row);
                WriteValues(names, summary, row.Name, [.. row.Keys.Select(index => index.Set)], "Duals", VariableKind.Continuous);
            }
        });
    }

    private void WriteValues(NameTable names, string summary, string name, SetSymbol[] axes, string reader, VariableKind kind)
    {
        var (property, source) = (names.Take(name), $"_solved.{reader}({CSharp.Literal(name)})");
        var (type, scalar) = kind switch
        {
            VariableKind.Integer => ("long", "Whole"),
            VariableKind.Binary => ("bool", "Binary"),
            _ => ("double", "Value"),
        };

        // The model's name wins over any other member of the base class.
        var modifiers = reader == "Variable" && typeof(Solution).GetProperty(property) is not null ? "public new" : "public";
        code.Summary(summary);
        if (axes.Length == 0)
        {
            code.Line($"{modifiers} {type} {property} => {source}.{scalar};");
            return;
        }

        var arguments = axes.Length is 2 or 3 ? CSharp.List(axes.Select(keys.Member)) : keys.Key(axes);
        var field = names.Numbered("_cells");
        var cells = kind == VariableKind.Continuous ? $"Cells<{arguments}>" : $"WholeCells<{arguments}, {type}>";
        code.Line($"{modifiers} global::Plm.{cells} {property} => {field} ??= {source}.{cells}({keys.FromLabels(axes)});");
        code.Line($"private global::Plm.{cells}? {field};");
    }
}
