using System.Collections;
using Plm.CompilerServices;
using Plm.Solvers.Model;

namespace Plm.Runtime.Reporting;

/// <summary>The user's names for a problem's columns and rows.</summary>
internal sealed record ProblemNames(IReadOnlyList<string> Variables, IReadOnlyList<string> Constraints)
{
    /// <summary>A variable or row that a method has added, such as those of a relaxation.</summary>
    public const string Auxiliary = "(auxiliary)";

    /// <summary>The whole variables that are not declared binary, in ascending order.</summary>
    public int[] Integers { get; init; } = [];

    public int[] Binaries { get; init; } = [];

    public string OfPivot(int index) =>
        index < Variables.Count ? Variables[index]
        : index - Variables.Count < Constraints.Count ? Constraints[index - Variables.Count]
        : Auxiliary;

    public IReadOnlyList<KeyValuePair<string, double>> Of(Changes? changes) =>
        changes is var (variables, values) ? [.. variables.Zip(values, (j, value) => KeyValuePair.Create(Variables[j], value))] : [];

    public SolveUpdate Describe(in SolveEvent solveEvent) =>
        solveEvent.Kind switch
        {
            SolveEventKind.Pivot => new Pivot(solveEvent, this),
            SolveEventKind.Incumbent => new IncumbentFound(solveEvent.Objective, solveEvent.Nodes, solveEvent.Changes, this),
            SolveEventKind.Trial => new ForcingTrial([.. solveEvent.Forced.Select(OfPivot)]),
            SolveEventKind.Return => new ReturnedToBest(solveEvent.Objective),
            _ => new BoundImproved(solveEvent.Objective, solveEvent.Nodes),
        };
}

/// <summary>The cells of one variable or constraint, which lie together from <c>First</c> on.</summary>
internal sealed record Block(string Name, Domain Domain, int First, int Place)
{
    public VariableKind Kind { get; init; }
}

internal enum VariableKind
{
    Continuous,
    Integer,
    Binary,
}

/// <summary>Names that are spelt out only when asked for.</summary>
internal sealed class BlockNames(IReadOnlyList<Block> blocks) : IReadOnlyList<string>
{
    private readonly int[] ends = [.. blocks.Select(block => block.First + block.Domain.Count)];

    public int Count => ends.Length == 0 ? 0 : ends[^1];

    public IReadOnlyList<Block> Blocks => blocks;

    public string this[int index] => BlockOf(index) is var block ? block.Domain.NameOf(block.Name, index - block.First) : "";

    /// <summary>The variables of one kind or, without a kind, all that are whole.</summary>
    public int[] Whole(VariableKind? kind = null)
    {
        var found = new List<int>();
        foreach (var block in blocks.Where(block => block.Kind != VariableKind.Continuous && block.Kind == (kind ?? block.Kind)))
            found.AddRange(Enumerable.Range(block.First, block.Domain.Count));
        return [.. found];
    }

    public Block BlockOf(int index)
    {
        var (low, high) = (0, ends.Length - 1);
        while (low < high)
            (low, high) = ends[(low + high) / 2] > index ? (low, (low + high) / 2) : (((low + high) / 2) + 1, high);
        return blocks[low];
    }

    public IEnumerator<string> GetEnumerator() =>
        blocks
            .SelectMany(block => Enumerable.Range(0, block.Domain.Count).Select(cell => block.Domain.NameOf(block.Name, cell)))
            .GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>A vector with its names. Without a vector it is empty.</summary>
internal sealed class NamedValues(IReadOnlyList<string> names, double[]? vector) : IReadOnlyDictionary<string, double>
{
    private readonly Lazy<Dictionary<string, int>> places = new(() =>
        names.Take(vector?.Length ?? 0).Index().DistinctBy(name => name.Item).ToDictionary(name => name.Item, name => name.Index)
    );

    public double[] Vector { get; } = vector ?? [];

    public IReadOnlyList<string> Names => names;

    public int Count => Vector.Length;

    public IEnumerable<string> Keys => names.Take(Count);

    public IEnumerable<double> Values => Vector.AsReadOnly();

    public double this[string key] => Vector[places.Value[key]];

    public bool ContainsKey(string key) => places.Value.ContainsKey(key);

    public bool TryGetValue(string key, out double value)
    {
        var found = places.Value.TryGetValue(key, out var place);
        value = found ? Vector[place] : 0;
        return found;
    }

    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() =>
        Vector.Zip(names, (value, name) => KeyValuePair.Create(name, value)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
