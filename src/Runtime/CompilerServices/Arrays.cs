using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>A variable's columns in the problem.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Variable : ModelArray
{
    private readonly int first;

    internal Variable(ProblemBuilder model, string name, Domain domain, int place, int first)
        : base(model, name, domain, place) => this.first = first;

    /// <summary>The column of a cell.</summary>
    public int this[int cell] => first + cell;

    public void AtLeast(int cell, double bound) => Model.Lower[first + cell] = Math.Max(Model.Lower[first + cell], Checked(cell, bound));

    public void AtMost(int cell, double bound) => Model.Upper[first + cell] = Math.Min(Model.Upper[first + cell], Checked(cell, bound));

    private double Checked(int cell, double bound)
    {
        if (Model.Math.HasFailed || double.IsNaN(bound))
            throw Model.Math.Failure($"A bound of {Text.Code(NameOf(cell))}", Place);
        Model.Math.Infinities.Take();
        return bound;
    }
}

/// <summary>The cells of a <c>let</c> that holds variables.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Definition : ModelArray
{
    private readonly Expression[] cells;

    internal Definition(ProblemBuilder model, string name, Domain domain, int place)
        : base(model, name, domain, place) => cells = new Expression[domain.Count];

    public Expression this[int cell]
    {
        get
        {
            if (CauseOf(cell) is { } cause)
                Model.Math.Infinities.NoteRead(cause);
            return cells[cell];
        }
        set
        {
            cells[cell] = Model.Math.HasFailed ? throw Model.Math.Failure(Text.Code(NameOf(cell)), Place) : value;
            KeepCause(cell, value.Formula.IsFinite);
        }
    }
}

/// <summary>Remembers a part of an expression that the loops around it would compute again and again.</summary>
/// <typeparam name="T">A number or an expression.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Memo<T>
{
    private readonly List<T> values = [];
    private TupleSet? keys;

    public T this[int entry] => values[entry];

    /// <summary>The entry for these members. A new one must be given its value before the next call.</summary>
    public int Entry(params ReadOnlySpan<int> members) => (keys ??= new("", new LabelSet[members.Length])).Add(members);

    public bool IsNew(int entry) => entry == values.Count;

    public void Keep(T value) => values.Add(value);
}
