using System.ComponentModel;
using System.Globalization;
using Plm.Runtime.Solving;

namespace Plm.CompilerServices;

/// <summary>A solution with the layout of its model, from which a generated class reads typed values.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SolvedModel
{
    private readonly BuiltModel model;

    internal SolvedModel(Solution solution, BuiltModel model) => (Solution, this.model) = (solution, model);

    internal Solution Solution { get; }

    public SolvedArray Variable(string name) => Read(name, model.Variables, Solution.Outcome.Variables, "values");

    public SolvedArray Duals(string name) => Read(name, model.Constraints, Solution.Outcome.Duals, "duals");

    private SolvedArray Read(string name, BlockNames names, NamedValues values, string kind)
    {
        if (values.Count != names.Count)
        {
            throw new InvalidOperationException(
                $"There are no {kind} for {name}. The status is {Text.Spelling(Solution.Status)}: {Solution.Message}"
            );
        }

        var block = names.Blocks.First(block => block.Name == name);
        return new(name, block.Domain.Labels, values.Vector.AsMemory(block.First, block.Domain.Count));
    }
}

/// <summary>Values with the labels of their cells, before the keys get their types.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SolvedArray
{
    private readonly string name;
    private readonly Func<int, string[]> labels;
    private readonly ReadOnlyMemory<double> values;

    internal SolvedArray(string name, Func<int, string[]> labels, ReadOnlyMemory<double> values) =>
        (this.name, this.labels, this.values) = (name, labels, values);

    public double Value => values.Span[0];

    public long Whole => WholeValue.Of<long>(Value);

    public bool Binary => WholeValue.Of<bool>(Value);

    public static int ToNumber(string label) => int.Parse(label, CultureInfo.InvariantCulture);

    public Cells<TKey> Cells<TKey>(Func<string[], TKey> key)
        where TKey : notnull => new(name, cell => key(labels(cell)), values);

    public Cells<T1, T2> Cells<T1, T2>(Func<string[], (T1, T2)> key) => new(name, cell => key(labels(cell)), values);

    public Cells<T1, T2, T3> Cells<T1, T2, T3>(Func<string[], (T1, T2, T3)> key) => new(name, cell => key(labels(cell)), values);

    public WholeCells<TKey, TValue> WholeCells<TKey, TValue>(Func<string[], TKey> key)
        where TKey : notnull => new(Cells(key));

    public WholeCells<T1, T2, TValue> WholeCells<T1, T2, TValue>(Func<string[], (T1, T2)> key) => new(Cells<T1, T2>(key));

    public WholeCells<T1, T2, T3, TValue> WholeCells<T1, T2, T3, TValue>(Func<string[], (T1, T2, T3)> key) => new(Cells<T1, T2, T3>(key));
}
