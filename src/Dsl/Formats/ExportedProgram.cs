using Plm.Runtime.Solving;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Dsl.Formats;

/// <summary>A model as a linear or mixed-integer program with no constant in its objective, under names that every reader of MPS and LP takes.</summary>
internal sealed record ExportedProgram(
    string Name,
    Polyhedron Polyhedron,
    LinearForm Objective,
    Sense Sense,
    string[] Columns,
    string[] Rows,
    List<string> Notes
)
{
    /// <summary>The columns that must be whole. Their bounds are whole too.</summary>
    public HashSet<int> Whole { get; init; } = [];

    /// <summary>The quantities that have a charge, each with its binary.</summary>
    public List<(LinearForm Quantity, int Binary)> Indicators { get; private init; } = [];

    /// <summary>The column that stands for a ratio's scale in the rows.</summary>
    public int? Scale { get; private init; }

    /// <summary>The best point of a short trial, which shows how large the columns are.</summary>
    public double[]? Point { get; init; }

    /// <summary>Why another solver may not find the model's optimum in it.</summary>
    public Diagnostic? Doubt { get; private init; }

    /// <exception cref="ModelException">The model fails its check, or no such program has its optimum.</exception>
    public static ExportedProgram Of(BuiltModel model, CancellationToken cancellation)
    {
        var unrelaxed = Accepted(model, cancellation);
        var analysis = model.IsDiscrete ? Accepted(Relaxed(model), cancellation) : unrelaxed;
        if (model.IsDiscrete)
            RequireNoRatio(model, analysis);
        var program = new ExportedProgram(
            model.Source.Name,
            analysis.Region.Polyhedron,
            LinearForm.Zero,
            model.Problem.Sense,
            [.. model.Variables],
            [.. analysis.Region.Rows.Select(row => model.Constraints[row.Constraint])],
            []
        )
        {
            Whole = [.. model.Problem.Whole],
        };
        var point =
            analysis.Shape is PseudolinearShape { Curve: null } && Trial.Of(model, cancellation).Variables.Vector is [_, ..] best
                ? best
                : null;
        cancellation.ThrowIfCancellationRequested();
        program = analysis.Shape switch
        {
            PseudolinearShape { Curve: null, Index: { IsAffine: true } ratio } => program with
            {
                Objective = ratio.Numerator.Times(1 / ratio.Denominator.Constant),
                Point = point,
            },
            PseudolinearShape { Curve: null, Index: var ratio } => program
                .WithRatio(ratio, point)
                .WithStretchedScale(point is null ? 1 : ExportScaling.StretchOfScale(point)),
            SumShape sum when sum.Terms.All(term => term is ConcaveCost) => program.WithCharges(
                MixedIntegerForm.Of(analysis, unrelaxed, cancellation),
                model
            ),
            _ => throw Rule.NotExportable.Fail(
                model.Source.Locate(model.ObjectivePlace),
                "Only an affine objective, one ratio or fixed charges can be exported, because no linear or mixed-integer program has the optimum of any other."
            ),
        };
        if (model.Problem.Constraints.Any(row => row.Terms.Length > 0))
            program = new UsedInRows(program, model, cancellation).Restore(analysis.Region.Rows);
        if (CouldSeemFeasible(analysis, cancellation))
            program = program.WithContradiction();
        program = program.WithoutConstant().WithPortableNames();
        program = program with { Polyhedron = ExportScaling.WithScaledRows(program.Polyhedron, program.Point) };
        return program with
        {
            Doubt = ExportDoubts.Of(program) is { } doubt ? Rule.FragileExport.At(model.Source.Locate(model.ObjectivePlace), doubt) : null,
        };
    }

    public static ModelException NeedsBound(BuiltModel model, int place, string quantity) =>
        Rule.NotExportable.Fail(
            model.Source.Locate(place),
            $"The mixed-integer form needs an upper bound on {quantity}, and neither the constraints nor the costs give one. "
                + "Add a bound. `plm solve` needs none."
        );

    public bool IsBinary(int column) => Whole.Contains(column) && Polyhedron.Lower[column] == 0 && Polyhedron.Upper[column] == 1;

    private static Analysis Accepted(BuiltModel model, CancellationToken cancellation) =>
        model.Check(new Budget(null, cancellation)) is var (report, analysis) && report.IsAccepted
            ? analysis
            : throw new ModelException(report);

    /// <summary>The model without its wholeness, and without the <c>used</c> in its rows. GLPK refuses a fraction as a whole column's bound.</summary>
    private static BuiltModel Relaxed(BuiltModel model)
    {
        var problem = model.Problem;
        double[] lower = [.. problem.Lower];
        double[] upper = [.. problem.Upper];
        foreach (var j in problem.Whole)
            (lower[j], upper[j]) = (0 - Floor(-lower[j]), Floor(upper[j]));
        var rows = problem.Constraints.Select(row => row with { Terms = [] }).ToList();
        return model with { Problem = problem with { Lower = lower, Upper = upper, Constraints = rows, Whole = [] }, KnownRegion = null };

        // A bound such as 0.57*100 misses its whole number by rounding error.
        static double Floor(double bound) => Math.Abs(bound - Math.Round(bound)) < 1e-9 ? Math.Round(bound) : Math.Floor(bound);
    }

    private static void RequireNoRatio(BuiltModel model, Analysis relaxed)
    {
        if (relaxed.Shape is PseudolinearShape { Curve: null, Index.IsAffine: false })
        {
            throw Rule.NotExportable.Fail(
                model.Source.Locate(model.ObjectivePlace),
                "A ratio cannot be exported with whole variables or with `used` in a constraint. Its linear program scales the variables, "
                    + "which would not keep them whole."
            );
        }

        // Among continuous variables such a point is the limit of feasible ones. Here it may stand alone, and be the best.
        if (
            relaxed.Region.Rows.FirstOrDefault(source => source.Multiplier is { } form && relaxed.Region.IsGuard(form)) is
            { Multiplier: not null } row
        )
        {
            throw Rule.NotExportable.Fail(
                model.Source.Locate(model.Constraints.BlockOf(row.Constraint).Place),
                $"The denominator in {Text.Code(model.Constraints[row.Constraint])} can be zero, and a mixed-integer program would allow such points. "
                    + "Keep it away from zero with a constraint or, to allow them, multiply through by it."
            );
        }
    }

    /// <summary>
    /// Whether no point is feasible, though the file might have one. MPS cannot write limits that cross, and a ray of an empty
    /// polyhedron is a point of its Charnes-Cooper program, at a scale of zero.
    /// </summary>
    private static bool CouldSeemFeasible(Analysis analysis, CancellationToken cancellation)
    {
        var polyhedron = analysis.Region.Polyhedron;
        if (polyhedron.HasCrossedLimits)
            return true;
        if (polyhedron.IsBoxed || analysis.Shape is not PseudolinearShape { Index.IsAffine: false })
            return false;
        var engine = new SimplexEngine(polyhedron, new Budget(null, cancellation));
        var outcome = engine.FindVertex();
        cancellation.ThrowIfCancellationRequested();
        return outcome == SimplexOutcome.Infeasible && FarkasProof.Of(polyhedron, engine.InfeasibilityProof()) is { Shortfall: > 0 };
    }

    private ExportedProgram WithContradiction() =>
        this with
        {
            Polyhedron = Polyhedron.With(LinearRow.AtLeast(LinearForm.Zero, 1)),
            Rows = [.. Rows, "no_point"],
            Notes = [.. Notes, "No point meets the model's constraints. The last row, 0 >= 1, keeps that so for every reader."],
        };

    private ExportedProgram WithRatio(Ratio ratio, double[]? point)
    {
        var factor = point is null ? 1 : 1 / ExportScaling.ValueOfDenominator(ratio, point);
        var (polyhedron, origins) = CharnesCooper.Of(Polyhedron, ratio.Denominator.Times(factor));
        var columns = PortableNames.Of([.. Columns, "scale"]);
        return this with
        {
            Polyhedron = polyhedron,
            Objective = CharnesCooper.Homogeneous(ratio.Numerator.Times(factor), Columns.Length),
            Columns = columns,
            Scale = Columns.Length,
            Point = point is null ? null : [.. point.Append(1).Select(value => value / (factor * ratio.Denominator.At(point)))],
            Rows =
            [
                .. origins.Select(limit =>
                    limit.IsRow ? Rows[limit.Index] : $"{Columns[limit.Index]}.{(limit.IsUpper ? "upper" : "lower")}"
                ),
                "denominator",
            ],
            Notes = [$"This is the Charnes-Cooper program of a ratio. Divide each variable by {columns[^1]} to get the model's own."],
        };
    }

    /// <summary>
    /// The rows use a multiple of the scale. The scale itself stays, so that the way back to the model's variables is the same.
    /// </summary>
    private ExportedProgram WithStretchedScale(double stretch)
    {
        if (stretch == 1 || this is not { Scale: { } last, Point: { } point })
            return this;
        var stretched = ExportScaling.WithRows(Polyhedron, row => row with { Form = ExportScaling.Stretched(row.Form, last, stretch) });
        return this with
        {
            Polyhedron = stretched
                .WithVariables([0], [double.PositiveInfinity])
                .With(new LinearRow(new([last, last + 1], [1, -stretch], 0), 0, 0)),
            Objective = ExportScaling.Stretched(Objective, last, stretch),
            Columns = [.. Columns[..last], $"{Columns[last]}.stretched", Columns[last]],
            Rows = [.. Rows, "stretch"],
            Point = [.. point[..last], stretch * point[last], point[last]],
        };
    }

    private ExportedProgram WithCharges(MixedIntegerForm form, BuiltModel model)
    {
        var (program, count) = (form.Program, Columns.Length);
        if (form.Unbounded >= 0)
        {
            var added = form.Unbounded < count ? null : program.Added[form.Unbounded - count].Term;
            throw NeedsBound(
                model,
                added?.Origin ?? model.ObjectivePlace,
                added is null ? Text.Code(Columns[form.Unbounded]) : $"the quantity in `{model.Source.Excerpt(added.Origin)}`"
            );
        }

        var (columns, quantities) = (Columns.ToList(), new List<string>());
        foreach (var (term, segment) in program.Added)
        {
            if (segment == 0)
                quantities.Add($"quantity{quantities.Count + 1}");
            columns.Add(term is ConcaveCost { Segments.Length: 1 } ? quantities[^1] : $"{quantities[^1]}.segment{segment + 1}");
        }

        string[] rows = [.. Rows, .. quantities, .. program.Charged.Select(j => $"charge.{columns[j]}")];
        return this with
        {
            Polyhedron = form.Polyhedron,
            Objective = form.Cost.Times((int)Sense),
            Columns = [.. columns, .. program.Charged.Select(j => $"used.{columns[j]}")],
            Rows = [.. rows, .. Enumerable.Range(1, form.Polyhedron.RowCount - rows.Length).Select(k => $"link{k}")],
            Whole = [.. Whole, .. Enumerable.Range(columns.Count, program.Charged.Length)],
            Indicators =
            [
                .. program.Charged.Where(j => QuantityOf(j) is not null).Select(j => (QuantityOf(j)!, program.IndicatorOf(j).Index)),
            ],
            Notes =
            [
                "This is the mixed-integer form of fixed charges. Its limits on charged quantities keep an optimum, but not every feasible point.",
            ],
        };

        // A segment holds only part of its quantity.
        LinearForm? QuantityOf(int column) =>
            column < count ? LinearForm.Variable(column)
            : program.Added[column - count].Term is ConcaveCost { Segments.Length: 1 } cost ? cost.Quantity
            : null;
    }

    /// <summary>Readers disagree on the sign of an objective's constant, and some refuse one.</summary>
    private ExportedProgram WithoutConstant() =>
        Objective.Constant == 0 && Columns.Length > 0
            ? this
            : this with
            {
                Polyhedron = Polyhedron.WithVariables([1], [1]),
                Objective = CharnesCooper.Homogeneous(Objective, Columns.Length),
                Columns = [.. Columns, "constant"],
                Point = Point is null ? null : [.. Point, 1],
            };

    private ExportedProgram WithPortableNames() =>
        this with
        {
            Name = PortableNames.Of([Name])[0],
            Columns = PortableNames.Of(Columns),
            Rows = PortableNames.Of(Rows, "objective"),
        };
}
