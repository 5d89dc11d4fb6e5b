using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>A row of the relaxation past the lifting's own, what it stands for in a proof, and its partner in the sense of <see cref="RowChange{TRow}"/>.</summary>
internal sealed record FurtherRow(LinearRow Row, Inequality? Meaning, Column? Partner = null);

/// <summary>
/// The linear program that bounds a part of the search: the lifting's rows, the rows of the terms, and the cuts of the moment. The terms
/// fit it to a box, which is the part's own unless a caller changes it to try something out.
/// </summary>
internal sealed class Relaxation
{
    private readonly RelaxationProof proof;
    private readonly IReadOnlyList<TermHandler> terms;
    private readonly Dictionary<Inequality, Row> fixedRows = [];
    private readonly RowSet bare;
    private RowSet rows;

    /// <summary>The state that the engine is in, which then needs no restoring.</summary>
    private State? current;

    public Relaxation(RelaxationProof proof, IReadOnlyList<TermHandler> terms, Budget budget)
    {
        var lifting = proof.Lifting;
        (this.proof, this.terms) = (proof, terms);
        (Lower, Upper, Slopes) = (new double[lifting.Count], new double[lifting.Count], new double[lifting.Count]);
        rows = bare = new([.. terms.SelectMany(term => term.Rows())], 0, lifting.Count);
        foreach (var (k, row) in bare.All.Index().Where(row => row.Item.Meaning is not null))
            fixedRows[row.Meaning!] = new(lifting.Polyhedron.RowCount + k);
        var polyhedron = lifting.WithIndicators.With([.. bare.All.Select(row => row.Row)]);
        Engine = new(polyhedron, budget, lifting.Cost);
    }

    public SimplexEngine Engine { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The cost of each column. A term may put a lower estimate in the place of the true costs, with a change to the constant.</summary>
    public double[] Slopes { get; }

    public double Constant { get; set; }

    /// <summary>After an optimal solve: the bound, as the simplex has it.</summary>
    public double Value => Constant + Engine.Value;

    public IEnumerable<Cut> Cuts => rows.Meanings.OfType<Cut>();

    /// <summary>The rows past the lifting's own.</summary>
    public IReadOnlyList<FurtherRow> Further => rows.All;

    public Row RowOf(Inequality fixedRow) => fixedRows[fixedRow];

    public Interval RangeOf(Column column) => new(Lower[column], Upper[column]);

    public void SetRange(Column column, Interval range) => (Lower[column], Upper[column]) = range;

    /// <summary>Whether a further row has the column.</summary>
    public bool IsInCut(Column column) => rows.Mentions[column];

    /// <summary>Takes the box of the part that the proof has entered, and returns itself.</summary>
    public Relaxation Load()
    {
        proof.Lower.CopyTo(Lower);
        proof.Upper.CopyTo(Upper);
        return this;
    }

    /// <summary>Fits the program to the box, and returns its cost.</summary>
    public LinearForm Fit()
    {
        for (var j = 0; j < Lower.Length; j++)
            Engine.SetBounds(new(j), Lower[j], Upper[j]);
        Array.Clear(Slopes);
        proof.Cost.AddTo(Slopes, 1);
        (Constant, current) = (proof.Cost.Constant, null);
        foreach (var term in terms)
            term.Relax(this);
        return LinearForm.FromDense(Slopes, Constant);
    }

    public SimplexOutcome Solve(double ceiling = double.PositiveInfinity) => Engine.Minimize(Fit(), ceiling);

    /// <summary>After a solve: the multipliers that give its bound, or that show it infeasible.</summary>
    public Evidence EvidenceOf(SimplexOutcome outcome) =>
        new(outcome == SimplexOutcome.Infeasible ? Engine.InfeasibilityProof() : Engine.Duals(), rows.Meanings);

    public double[] Point()
    {
        var point = Engine.Point();
        foreach (var term in terms)
            term.Complete(this, point);
        return point;
    }

    public State Save() => current ??= new(rows, Engine.SaveBasis());

    public void Restore(State state)
    {
        if (state == current)
            return;
        if (state.Rows != rows)
            Change(rows.Changing.Select(_ => false).ToList(), state.Rows.Changing);
        Engine.Restore(state.Basis);
        (rows, current) = (state.Rows, state);
    }

    /// <summary>Adds cuts. Unless it keeps them, it drops those that do not hold the point, with the rows that only they needed.</summary>
    public void Replace(IReadOnlyList<Cut> cuts, bool keepsIdle = false)
    {
        var (old, first) = (rows.Changing, Engine.RowCount - rows.Changing.Count);
        var stays = old.Select((row, k) => (keepsIdle && row.Partner is null) || !Engine.IsIdle(new(first + k), row.Partner)).ToList();
        List<FurtherRow> added = [.. cuts.Select(cut => new FurtherRow(LinearRow.AtMost(cut.Form, 0), cut))];
        var needed = old.Where((row, k) => stays[k] && row.Partner is null)
            .Concat(added)
            .SelectMany(row => row.Row.Form.Columns)
            .Where(j => j >= proof.Lifting.ColumnCount)
            .ToHashSet();
        for (var k = 0; k < old.Count; k++)
            stays[k] |= old[k].Partner is { } column && needed.Remove(column);
        added.AddRange(needed.Order().SelectMany(j => terms.Select(term => term.RowFor(new(j)))).OfType<FurtherRow>());
        if (added.Count > 0 || stays.Contains(false))
            Change(stays, added);
    }

    /// <summary>Keeps the cost of the present box at or below a cutoff, until an earlier state is restored.</summary>
    public void HoldBelow(double cutoff)
    {
        proof.Aim(cutoff);
        Change(rows.Changing.Select(_ => true).ToList(), [new(LinearRow.AtMost(Fit(), cutoff), new BelowCutoff())]);
    }

    private void Change(List<bool> stays, IReadOnlyList<FurtherRow> added)
    {
        var (old, first) = (rows.Changing, Engine.RowCount - rows.Changing.Count);
        Engine.ChangeRows(
            [.. Enumerable.Range(0, old.Count).Where(k => !stays[k]).Select(k => new RowChange<Row>(new(first + k), old[k].Partner))],
            [.. added.Select(row => new RowChange<LinearRow>(row.Row, row.Partner))]
        );
        FurtherRow[] all = [.. bare.All, .. old.Where((_, k) => stays[k]), .. added];
        (rows, current) = (new(all, all.Length - bare.All.Length, Lower.Length), null);
    }

    /// <summary>Some rows and a basis for them.</summary>
    internal sealed class State(RowSet rows, byte[] basis)
    {
        public RowSet Rows => rows;

        public byte[] Basis => basis;
    }

    /// <summary>The further rows. All but the last so many are the terms' own, which stay.</summary>
    internal sealed class RowSet
    {
        public RowSet(FurtherRow[] all, int changing, int columnCount)
        {
            (All, Changing, Mentions) = (all, new ArraySegment<FurtherRow>(all, all.Length - changing, changing), new bool[columnCount]);
            Meanings = Array.ConvertAll(all, row => row.Meaning);
            foreach (var row in all.Where(row => row.Meaning is not BelowCutoff))
                Array.ForEach(row.Row.Form.Columns, j => Mentions[j] = true);
        }

        public FurtherRow[] All { get; }

        public IReadOnlyList<FurtherRow> Changing { get; }

        public Inequality?[] Meanings { get; }

        public bool[] Mentions { get; }
    }
}
