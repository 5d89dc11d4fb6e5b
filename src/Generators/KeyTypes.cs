using Plm.CompilerServices;

namespace Plm.Generators;

/// <summary>The C# type of a member or a tuple of members. A member of a range is an <c>int</c>, and any other a <c>string</c>.</summary>
internal sealed class KeyTypes(InputData data)
{
    /// <summary>Data that gives a range other members is refused when the model is built, but it has to compile first.</summary>
    public bool IsNumber(SetSymbol set) =>
        set.Kind == SetKind.Range
        && (data.Find(set.Name) is not LabelSet given || given.Labels.All(label => LabelSet.AsInteger(label) is not null));

    public string Member(SetSymbol set) => IsNumber(set) ? "int" : "string";

    public string Key(SetSymbol[] axes)
    {
        var names = new NameTable(["Rest", "ToString", "Equals", "GetHashCode", "GetType", "CompareTo", "Deconstruct"]);
        return axes is [var only]
            ? Member(only)
            : $"({CSharp.List(axes.Select(set => $"{Member(set)} {names.Take(IsPositional(set.Name) ? set.Name + "_" : set.Name)}"))})";

        static bool IsPositional(string name) =>
            name.StartsWith("Item", StringComparison.Ordinal) && name is [_, _, _, _, >= '0' and <= '9', ..];
    }

    public string Literal(SetSymbol set, string label) => IsNumber(set) ? label : CSharp.Literal(label);

    /// <summary>A function from a key to its labels.</summary>
    public string ToLabels(SetSymbol[] axes) =>
        $"static key => [{CSharp.List(axes.Select((set, k) => ToLabel(set, axes.Length == 1 ? "key" : $"key.Item{CSharp.Literal(k + 1)}")))}]";

    public string ToLabel(SetSymbol set, string member) => IsNumber(set) ? $"{ClassWriter.Services}.InputData.Label({member})" : member;

    /// <summary>A function from labels to their key.</summary>
    public string FromLabels(SetSymbol[] axes) =>
        "static labels => "
        + Tuple(
            axes.Select(
                (set, k) =>
                    IsNumber(set)
                        ? $"{ClassWriter.Services}.SolvedArray.ToNumber(labels[{CSharp.Literal(k)}])"
                        : $"labels[{CSharp.Literal(k)}]"
            )
        );

    public static string Tuple(IEnumerable<string> parts) => parts.ToList() is [var only] ? only : $"({CSharp.List(parts)})";
}
