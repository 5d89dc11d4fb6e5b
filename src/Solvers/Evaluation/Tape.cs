namespace Plm.Solvers.Evaluation;

/// <summary>
/// A formula's graph in an order of evaluation, each shared part once. The last entry is the formula itself.
/// It keeps its work arrays, so one tape serves one thread.
/// </summary>
internal sealed class Tape
{
    private readonly double[] values;
    private readonly double[] adjoints;
    private readonly double[] magnitudes;

    /// <summary>Marks the arguments of <c>used</c> that can cancel. What is left of such a sum by rounding is zero.</summary>
    private readonly bool[] snaps;

    public Tape(Formula formula)
    {
        var (entries, places) = (new List<Entry>(), new Dictionary<object, int>(ReferenceEqualityComparer.Instance));
        AddFormula(formula);
        Entries = [.. entries];
        (values, adjoints, magnitudes) = (new double[Entries.Length], new double[Entries.Length], new double[Entries.Length]);
        snaps = new bool[Entries.Length];
        foreach (var (_, node, operands) in Entries)
        {
            if (node is { Operation: Operation.Used, Arguments: [{ Linear: { Count: > 1 } or { Constant: not 0 } }] })
                snaps[operands[0]] = true;
        }

        int AddFormula(Formula part) =>
            places.TryGetValue(part, out var place)
                ? place
                : Append(part, new(part, null, Array.ConvertAll(part.Terms, term => AddNode(term.Node))));

        int AddNode(Node node) =>
            places.TryGetValue(node, out var place) ? place : Append(node, new(null, node, Array.ConvertAll(node.Arguments, AddFormula)));

        int Append(object key, Entry entry)
        {
            entries.Add(entry);
            return places[key] = entries.Count - 1;
        }
    }

    public Entry[] Entries { get; }

    public IEnumerable<Node> Nodes => Entries.Select(entry => entry.Node).OfType<Node>();

    /// <summary>The affine parts that are not constant.</summary>
    public IEnumerable<LinearForm> Forms =>
        Entries.Select(entry => entry.Formula?.Linear).OfType<LinearForm>().Where(form => !form.IsConstant);

    /// <summary>Each entry's value in the last evaluation.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Whether the first entry that was not finite in the last evaluation has a value, and that was only too large for a double.</summary>
    public bool HasOverflowed =>
        Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var k
        && double.IsInfinity(values[k])
        && Entries[k].Node?.Operation switch
        {
            Operation.Quotient => values[Entries[k].Operands[1]] != 0,
            Operation.Power or Operation.Log => values[Entries[k].Operands[0]] != 0,
            _ => true,
        };

    /// <summary>The value, which is infinite or NaN outside the formula's domain.</summary>
    public double At(ReadOnlySpan<double> point)
    {
        for (var k = 0; k < values.Length; k++)
            values[k] = Entries[k].Formula is { Linear: var form } ? Sum(k, snaps[k] ? form.SnappedAt(point) : form.At(point)) : Apply(k);
        return values[^1];
    }

    /// <summary>The formula as a function of <c>t</c> on <c>point + t·direction</c>, at a cost that does not depend on the forms' lengths.</summary>
    public Func<double, double> Along(double[] point, double[] direction)
    {
        var (starts, slopes) = (new double[Entries.Length], new double[Entries.Length]);
        for (var k = 0; k < Entries.Length; k++)
        {
            if (Entries[k].Formula is { Linear: var form })
            {
                (starts[k], slopes[k]) = snaps[k]
                    ? (form.SnappedAt(point), form.SnappedAlong(direction))
                    : (form.At(point), form.Along(direction));
            }
        }

        return t =>
        {
            for (var k = 0; k < values.Length; k++)
                values[k] = Entries[k].Formula is null ? Apply(k) : Sum(k, starts[k] + (t * slopes[k]));
            return values[^1];
        };
    }

    /// <summary>
    /// Reverse-mode differentiation. <paramref name="magnitude"/> gets the sum of the absolute terms of each partial derivative,
    /// which is what its rounding error is relative to. Returns the value.
    /// </summary>
    public double Gradient(ReadOnlySpan<double> point, Span<double> gradient, Span<double> magnitude = default)
    {
        var value = At(point);
        gradient.Clear();
        magnitude.Clear();
        Array.Clear(adjoints);
        Array.Clear(magnitudes);
        adjoints[^1] = magnitudes[^1] = 1;
        for (var k = values.Length - 1; k >= 0; k--)
        {
            var (formula, _, operands) = Entries[k];
            formula?.Linear.AddTo(gradient, adjoints[k]);
            if (!magnitude.IsEmpty)
                formula?.Linear.AddMagnitudesTo(magnitude, magnitudes[k]);
            for (var i = 0; i < operands.Length; i++)
            {
                var partial = formula?.Terms[i].Weight ?? Partial(k, i);
                adjoints[operands[i]] += adjoints[k] * partial;
                magnitudes[operands[i]] += magnitudes[k] * Math.Abs(partial);
            }
        }

        return value;
    }

    public static double Apply(Operation operation, double a, double b) =>
        operation switch
        {
            Operation.Product => a * b,
            Operation.Quotient => a / b,
            Operation.Power => Math.Pow(a, b),
            Operation.Exp => Math.Exp(a),
            Operation.Log => Math.Log(a),
            Operation.Sqrt => Math.Sqrt(a),
            Operation.Abs => Math.Abs(a),
            Operation.Min => Math.Min(a, b),
            Operation.Max => Math.Max(a, b),
            _ => a > 0 ? 1
            : a == 0 ? 0
            : double.NaN,
        };

    private double Sum(int entry, double linear)
    {
        var (formula, _, operands) = Entries[entry];
        for (var i = 0; i < operands.Length; i++)
            linear += formula!.Terms[i].Weight * values[operands[i]];
        return linear;
    }

    private double Apply(int entry)
    {
        var (_, node, operands) = Entries[entry];
        var result = Apply(node!.Operation, values[operands[0]], values[operands[Math.Min(1, operands.Length - 1)]]);
        for (var i = 2; i < operands.Length; i++)
            result = Apply(node.Operation, result, values[operands[i]]);
        return result;
    }

    private double Partial(int entry, int operand)
    {
        var (_, node, operands) = Entries[entry];
        var (a, b, result) = (values[operands[0]], values[operands[^1]], values[entry]);
        return node!.Operation switch
        {
            Operation.Product => operand == 0 ? b : a,
            Operation.Quotient => operand == 0 ? 1 / b : -result / b,
            Operation.Power when operand == 0 => b * Math.Pow(a, b - 1),
            Operation.Power => node.Arguments[1].IsConstant ? 0 : result * Math.Log(a),
            Operation.Exp => result,
            Operation.Log => 1 / a,
            Operation.Sqrt => 0.5 / result,
            Operation.Abs => a < 0 ? -1 : 1,
            Operation.Min or Operation.Max => IsFirstToAttain(operands, operand, result) ? 1 : 0,
            _ => 0,
        };
    }

    private bool IsFirstToAttain(int[] operands, int operand, double result)
    {
        if (values[operands[operand]] != result)
            return false;
        var earlier = operand - 1;
        while (earlier >= 0 && values[operands[earlier]] != result)
            earlier--;
        return earlier < 0;
    }

    /// <summary>A formula with the places of its terms' nodes, or a node with the places of its arguments.</summary>
    internal readonly record struct Entry(Formula? Formula, Node? Node, int[] Operands);
}
