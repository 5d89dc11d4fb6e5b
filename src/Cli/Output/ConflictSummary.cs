namespace Plm.Cli.Output;

/// <summary>A conflict of any size in a few lines. The page does the same in <c>conflict.js</c>.</summary>
internal static class ConflictSummary
{
    /// <summary>The rows of a cycle are what a user must look through, so this many are named even on one line.</summary>
    private const int MostRowsNamed = 100;

    /// <summary>The largest families go on one line each until the rest fit, so a few rules are all named beside any number of bounds.</summary>
    public static List<string> Lines(IReadOnlyList<ConflictMember> conflict, int most)
    {
        if (conflict.Count <= most)
            return [.. conflict.Select(member => $"{member}")];
        var families = conflict.GroupBy(member => (FamilyOf(member), member.Kind, member.Line)).Select(family => family.ToList()).ToList();
        var (folded, count) = (new HashSet<List<ConflictMember>>(), conflict.Count);
        foreach (var family in families.OrderByDescending(family => family.Count).TakeWhile(family => count > most && family.Count > 1))
        {
            folded.Add(family);
            count -= family.Count - 1;
        }

        var parts = families.SelectMany(family =>
            folded.Contains(family) ? [family] : family.Select(member => new List<ConflictMember> { member })
        );
        List<string> lines = [.. parts.Take(most).Select(Describe)];
        var hidden = parts.Skip(most).Sum(part => part.Count);
        lines.Add(hidden > 0 ? $"... and {hidden:N0} more. --json prints them all." : $"--json prints all {conflict.Count:N0}.");
        return lines;
    }

    private static string FamilyOf(ConflictMember member) =>
        member.Name.IndexOf('[', StringComparison.Ordinal) is > 0 and var end ? member.Name[..end] : member.Name;

    private static string Describe(List<ConflictMember> family)
    {
        if (family is [var only])
            return $"{only}";
        var noun = family[0].Kind switch
        {
            ConflictKind.LowerBound => "lower bound",
            ConflictKind.UpperBound => "upper bound",
            ConflictKind.Whole => "whole value",
            _ => "row",
        };
        var namesAll = family[0].Kind == ConflictKind.Constraint && family.Count <= MostRowsNamed;
        var names = Text.List(family.Select(member => member.Name), most: namesAll ? family.Count : 4);
        return Text.Printable($"line {family[0].Line}: {Text.Count(family.Count, noun)} of {FamilyOf(family[0])}: {names}");
    }
}
