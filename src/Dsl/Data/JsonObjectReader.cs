using System.Text.Json;
using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Reads a JSON object whose names are the model's: arrays of members for sets, and nested objects or arrays for parameters.</summary>
internal sealed class JsonObjectReader(JsonFile json, char? decimalMark, Rank rank, InputSink sink)
{
    private readonly NumberReader numbers = new(decimalMark);

    /// <summary>An array of objects is a table, which the caller reads.</summary>
    public void Read(Action<Table> onTable)
    {
        foreach (var (name, value) in json.Root.Properties(sink.Checkpoint))
        {
            var symbol = sink.Model.Symbols.GetValueOrDefault(name)
                ?? (sink.Model.Symbols.Values.Where(other => TableLayout.IsLike(name, other.Name)).ToList() is [var only] ? only : null);
            if (value.IsArray && value.Items(sink.Checkpoint).Take(1).Any(first => first.IsObject))
                onTable(new JsonTable(value, sink.Checkpoint));
            else if (symbol is SetSymbol set && (set.Kind == SetKind.Data || !set.HasTuples))
                ReadSet(set, value);
            else if (symbol is ChoiceSymbol { IsFixed: false } choice)
                sink.Choose(choice, Label(value), rank, value.Location);
            else if (symbol is ArraySymbol { Kind: ArrayKind.Input } parameter)
                ReadParameter(parameter, value);
            else if (!value.IsArray || value.Items(sink.Checkpoint).Any())
                Ignore(name, value, symbol);
        }

        numbers.Settle(sink);
    }

    private void Ignore(string name, JsonValue value, Symbol? symbol)
    {
        var inputs = sink.Model.Symbols.Values.Where(BoundModel.IsInput).Select(input => input.Name);
        sink.Diagnostics.Add(
            Rule.IgnoredData.At(
                value.Location,
                $"{Text.Code(name)} is not used, because "
                    + (symbol is null ? $"the model has no such name.{Text.DidYouMean(name, inputs)}" : "it is not an input of the model.")
            )
        );
    }

    private static string Label(JsonValue value) =>
        value.Kind is JsonTokenType.String or JsonTokenType.Number
            ? value.ToString()
            : throw Rule.BadValue.Fail(value.Location, "A member must be a string or a number.");

    private void ReadSet(SetSymbol set, JsonValue value)
    {
        if (!value.IsArray)
            throw Rule.BadValue.Fail(value.Location, $"{Text.Code(set.Name)} is a set, and needs an array of its members.");
        IndexSet target = set.HasTuples ? sink.Tuples(set) : sink.Labels(set);
        foreach (var member in value.Items(sink.Checkpoint))
        {
            JsonValue[] parts = member.IsArray ? [.. member.Items(sink.Checkpoint)] : [member];
            if (parts.Length != set.Axes.Length)
            {
                throw Rule.BadValue.Fail(
                    member.Location,
                    $"Each member of {Text.Code(set.Name)} has {Text.Count(set.Axes.Length, "part")}, but this has {parts.Length}."
                );
            }

            int[] tuple = [.. parts.Zip(set.Axes, (part, axis) => sink.AddMember(axis, Label(part), () => part.Location))];
            (target as TupleSet)?.Add(tuple);
        }
    }

    private void ReadParameter(ArraySymbol parameter, JsonValue whole)
    {
        var (cells, members) = (new List<JsonValue>(), new int[parameter.Axes.Length]);
        var column = sink.AddColumn(parameter, [.. parameter.Axes.Select(_ => new List<int>())], rank, entry => cells[entry].Location);
        Descend(whole, 0);

        void Descend(JsonValue value, int axis)
        {
            if (axis < members.Length)
            {
                foreach (var (label, inner) in Entries(parameter, parameter.Axes[axis], value))
                {
                    members[axis] = sink.AddMember(parameter.Axes[axis], label, () => inner.Location);
                    Descend(inner, axis + 1);
                }

                return;
            }

            cells.Add(value);
            if (value.Number is { } stored)
                column.Values.Add(stored);
            else
                numbers.Read(value.ToString().Trim(), column);
            foreach (var (keys, member) in column.Keys.Zip(members))
                keys.Add(member);
            if (!double.IsNaN(column.Values[^1]))
                sink.AddTuplesOf(parameter, members);
        }
    }

    /// <summary>Values may go by position only where the model itself gives the members' order.</summary>
    private IEnumerable<(string Label, JsonValue Value)> Entries(ArraySymbol parameter, SetSymbol set, JsonValue value)
    {
        if (value.IsObject)
            return value.Properties(sink.Checkpoint);
        if (!value.IsArray || (set.Kind != SetKind.Listed && set.Ends is null))
        {
            throw Rule.BadValue.Fail(
                value.Location,
                $"{Text.Code(parameter.Name)} needs an object here, whose names are members of {Text.Code(set.Name)}."
            );
        }

        var (first, count) = set.Ends is var (low, high) ? (low, high - low + 1) : (0, set.Listed.Length);
        if (value.Items(sink.Checkpoint).Count() is var length && length != count)
        {
            throw Rule.WrongCount.Fail(
                value.Location,
                $"This array has {Text.Count(length, "value")} for {Text.Code(set.Name)}, which has {Text.Count((long)count, "member")}."
            );
        }

        return value.Items(sink.Checkpoint).Select((item, k) => (set.Ends is null ? set.Listed[k][0] : Text.Exact(first + k), item));
    }
}
