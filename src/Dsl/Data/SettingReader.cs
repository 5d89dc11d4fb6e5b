using System.Text.RegularExpressions;
using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Reads settings such as <c>q=0.04</c>, <c>cost[north]=12</c>, <c>target=7</c> and <c>Ore=north,south</c>.</summary>
internal sealed partial class SettingReader(InputSink sink)
{
    private HashSet<SetSymbol> closedSets = [];

    public void Read(IReadOnlyDictionary<string, string> settings)
    {
        foreach (var name in settings.Keys.Where(IsSet))
            sink.Attempt(() => Read(name, settings[name]));

        // Once a set has members, a setting for a cell outside them is a slip and not a new member.
        closedSets =
        [
            .. sink.Model.Symbols.Values.OfType<SetSymbol>().Where(set => set.Kind == SetKind.Data && sink.Data.Find(set.Name) is not null),
        ];
        foreach (var name in settings.Keys.Where(name => !IsSet(name)))
            sink.Attempt(() => Read(name, settings[name]));

        bool IsSet(string name) => sink.Model.Symbols.GetValueOrDefault(name.Trim()) is SetSymbol;
    }

    private static string[] Labels(string list) =>
        [
            .. Label()
                .Matches(list)
                .Select(match => match.Groups[1].Value.Trim())
                .Select(label => label is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal) : label),
        ];

    /// <summary>A comma between double quotes belongs to the member.</summary>
    [GeneratedRegex("""\G(?:^|(?<=,))(\s*"(?>[^"]|"")*"\s*|[^,]*)(?:,|\z)""")]
    private static partial Regex Label();

    private void Read(string target, string value)
    {
        var location = new Location($"--set {Text.Shorten(target)}", 1, 1);
        var (name, subscripts) = target.Trim().Split('[', 2) is [var head, [.. var inner, ']']]
            ? (head.Trim(), inner)
            : (target.Trim(), null);
        var inputs = sink.Model.Symbols.Values.Where(BoundModel.IsInput).Select(input => input.Name).ToList();
        switch (sink.Model.Symbols.GetValueOrDefault(name))
        {
            case SetSymbol { Kind: SetKind.Data, HasTuples: false } set when subscripts is null:
                if (sink.Data.Find(name) is not null)
                    throw Rule.BadSetting.Fail(location, $"{Text.Code(name)} takes its members from a data file already.");
                sink.Data.AddMembers(name, Labels(value).Where(label => label != ""));
                break;
            case ChoiceSymbol { IsFixed: false } choice when subscripts is null:
                sink.Choose(choice, value, Rank.Setting, location);
                break;
            case ArraySymbol { Kind: ArrayKind.Input } parameter:
                ReadCell(
                    parameter,
                    subscripts is null ? []
                        : parameter.Axes.Length == 1 && Labels(subscripts).Length > 1 ? [subscripts.Trim('"')]
                        : Labels(subscripts),
                    value.Trim(),
                    location
                );
                break;
            case null:
                throw Rule.BadSetting.Fail(
                    location,
                    $"The model has no {Text.Code(name)}."
                        + (
                            Text.DidYouMean(name, inputs) is { Length: > 0 } near ? near
                            : inputs.Count == 0 ? " It has no inputs."
                            : $" Its inputs are {Text.List(inputs.Select(Text.Code), most: 12)}."
                        )
                );
            case ArraySymbol { Kind: ArrayKind.Computed } or ChoiceSymbol { IsFixed: true }:
                throw Rule.BadSetting.Fail(
                    location,
                    $"{Text.Code(name)} cannot be set, because the model gives it a value with `=`. Write `default` there instead."
                );
            case var other:
                throw Rule.BadSetting.Fail(
                    location,
                    $"{Text.Code(target)} cannot be set: {Text.Code(name)} is {BindingContext.Describe(other)}."
                );
        }
    }

    private void ReadCell(ArraySymbol parameter, string[] labels, string text, Location location)
    {
        if (labels.Length != parameter.Axes.Length)
        {
            throw Rule.BadSetting.Fail(
                location,
                $"Name one cell, as in {Text.Code(Domain.NameOf(parameter.Name, parameter.Axes.Select(set => set.Name)) + "=1")}."
            );
        }

        if (NumberText.Parse(text) is not { } number)
        {
            throw Rule.BadValue.Fail(
                location,
                $"{Text.Code(parameter.Name)} needs a number such as 0.05, {(text == "" ? $"as in {Text.Code(Domain.NameOf(parameter.Name, labels) + "=0.05")}" : $"but this is {Text.Code(text)}")}."
            );
        }

        if (number.IsAmbiguous && text.Contains(',', StringComparison.Ordinal))
        {
            throw Rule.BadValue.Fail(
                location,
                $"{Text.Code(text)} could be {Text.Exact(number.WithPoint)} or {Text.Exact(number.WithComma)}. Write it as one of those."
            );
        }

        var value = number.With(number.ShownMark ?? '.');
        foreach (
            var (set, label) in parameter
                .Axes.Zip(labels)
                .Where(cell => closedSets.Contains(cell.First) && sink.Labels(cell.First).Find(cell.Second) < 0)
        )
        {
            throw Rule.NotAMember.Fail(
                location,
                $"{Text.Code(label)} is not a member of {Text.Code(set.Name)}.{Text.DidYouMean(label, sink.Labels(set).Labels)}"
            );
        }

        int[] members = [.. parameter.Axes.Zip(labels, (set, label) => sink.AddMember(set, label, () => location))];
        sink.AddColumn(parameter, [.. members.Select(member => new List<int> { member })], Rank.Setting, _ => location).Values.Add(value);
        if (!parameter.Sets.Any(closedSets.Contains))
            sink.AddTuplesOf(parameter, members);
    }
}
