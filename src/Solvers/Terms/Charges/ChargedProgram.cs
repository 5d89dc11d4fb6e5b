using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>A <see cref="Lifting"/> with what the simplex and the cuts need of it.</summary>
internal sealed record ChargedProgram : Lifting
{
    /// <summary>In the simplex's units.</summary>
    private const double LeastReach = 1e-6;

    public ChargedProgram(Lifting form)
        : base(form) => Units = Scaling.Of(Polyhedron, Cost);

    /// <summary>Programs made from this one keep these, since the odd numbers in cuts and computed bounds would mislead a new scaling.</summary>
    public Scaling Units { get; }

    /// <summary>Each finite limit of each row.</summary>
    public List<Side> Sides =>
        field ??= [
            .. Enumerable
                .Range(0, Polyhedron.RowCount)
                .SelectMany(i =>
                    new Side[]
                    {
                        new(Polyhedron.Rows.Form(i).WithConstant(-Polyhedron.RowUpper[i]), [(i, -1)]),
                        new(Polyhedron.Rows.Form(i).Times(-1).WithConstant(Polyhedron.RowLower[i]), [(i, 1)]),
                    }
                )
                .Where(side => double.IsFinite(side.Form.Constant)),
        ];

    /// <summary>Data can leave a model of the class without any charge, and the class's methods must still fit.</summary>
    public static bool IsOfClass(Analysis analysis) => analysis is { Problem.Class: ModelClass.FixedCharge, Shape: not null };

    /// <summary>An engine for the columns alone. The values of other terms keep to the bounds that are known for them.</summary>
    public SimplexEngine NewEngine(RelaxationProof proof, Budget budget)
    {
        var engine = new SimplexEngine(Polyhedron, budget, Units);
        foreach (var product in Products)
            engine.SetBounds(product.Value, proof.Lower[product.Value], proof.Upper[product.Value]);
        return engine;
    }

    /// <summary>Takes a new engine to the first bound, with each charge spread over its column's range. A claim ends the solve.</summary>
    public Claim? Open(RelaxationProof proof, Tree tree, SimplexEngine engine)
    {
        if (Opening.Of(tree, engine, engine.MinimizeExactly(Spread(j => proof.Upper[j]))).Ending is { } ending)
            return ending;
        proof.Bound(new(engine.Duals(), []));
        tree.Announce(proof.Root.Least);
        return null;
    }

    /// <summary>The columns' upper bounds, with those that are far made infinite.</summary>
    public double[] NearPartOf(ReadOnlySpan<double> upper) =>
        [.. upper[..ColumnCount].ToArray().Select((bound, j) => IsFar(j, bound) ? double.PositiveInfinity : bound)];

    /// <summary>Whether a column's bound is too far off to tie it to its indicator, or to be of use in a cut.</summary>
    public bool IsFar(int column, double upper) => upper > SimplexTolerances.Far * Units.ColumnUnit[column];

    /// <summary>What a charge is spread over. A bound that is all but zero would make a slope that swamps the other costs.</summary>
    public double ReachOf(int column, double upper) => Math.Max(upper, LeastReach * Units.ColumnUnit[column]);

    /// <summary>The affine cost, plus each charge spread over an amount of its column.</summary>
    public LinearForm Spread(Func<int, double> amount)
    {
        var slopes = new double[ColumnCount];
        Cost.AddTo(slopes, 1);
        foreach (var j in Charged)
            slopes[j] += amount(j) is > 0 and var size ? Charge[j] / ReachOf(j, size) : 0;
        return LinearForm.FromDense(slopes, Cost.Constant);
    }
}

/// <summary>A form that is at most zero, and the multipliers of the rows that sum to it.</summary>
internal sealed record Side(LinearForm Form, (int Row, double Multiplier)[] Rows)
{
    /// <summary>Adds the multiple of another side that takes a column out.</summary>
    public Side Without(int column, Side other)
    {
        var factor = -Form.CoefficientOf(column) / other.Form.CoefficientOf(column);
        return new(
            Form.Plus(factor, other.Form, Tolerances.Vanishing),
            [.. Rows, .. Array.ConvertAll(other.Rows, row => (row.Row, factor * row.Multiplier))]
        );
    }
}
