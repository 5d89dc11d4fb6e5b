using Plm.Runtime.Solving;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.FixedCharges;
using Plm.Solvers.Problems;
using Plm.Solvers.Simplex;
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
    /// <summary>The columns that are 0 or 1.</summary>
    public HashSet<int> Binaries { get; private init; } = [];

    /// <summary>The column that stands for a ratio's scale in the rows.</summary>
    public int? Scale { get; private init; }

    /// <summary>The best point of a short trial, which shows how large the columns are.</summary>
    public double[]? Point { get; private init; }

    /// <summary>Why another solver may not find the model's optimum in it.</summary>
    public Diagnostic? Doubt { get; private init; }

    /// <exception cref="ModelException">The model fails its check, or no such program has its optimum.</exception>
    public static ExportedProgram Of(BuiltModel model, CancellationToken cancellation)
    {
        var (report, analysis) = model.Check(new Budget(null, cancellation));
        if (!report.IsAccepted)
            throw new ModelException(report);
        var program = new ExportedProgram(
            model.Source.Name,
            analysis.Region.Polyhedron,
            LinearForm.Zero,
            model.Problem.Sense,
            [.. model.Variables],
            [.. analysis.Region.Rows.Select(row => model.Constraints[row.Constraint])],
            []
        );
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
            FixedChargeShape => program.WithCharges(MixedIntegerForm.Of(analysis, cancellation), model),
            _ => throw Rule.NotExportable.Fail(
                model.Source.Locate(model.ObjectivePlace),
                "Only an affine objective, one ratio or fixed charges can be exported, because no linear or mixed-integer program has the optimum of any other."
            ),
        };
        if (CouldSeemFeasible(analysis, cancellation))
            program = program.WithContradiction();
        program = program.WithoutConstant().WithPortableNames();
        program = program with { Polyhedron = ExportScaling.WithScaledRows(program.Polyhedron, program.Point) };
        return program with
        {
            Doubt = ExportDoubts.Of(program) is { } doubt ? Rule.FragileExport.At(model.Source.Locate(model.ObjectivePlace), doubt) : null,
        };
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
            var added = form.Unbounded < count ? null : program.Added[form.Unbounded - count].Cost;
            throw Rule.NotExportable.Fail(
                model.Source.Locate(added?.Origin ?? model.ObjectivePlace),
                $"The mixed-integer form needs an upper bound on {(added is null ? Text.Code(Columns[form.Unbounded]) : $"the quantity in `{model.Source.Excerpt(added.Origin)}`")}, "
                    + "and neither the constraints nor the costs give one. Add a bound. `plm solve` needs none."
            );
        }

        var (columns, quantities) = (Columns.ToList(), new List<string>());
        foreach (var (cost, segment) in program.Added)
        {
            if (segment == 0)
                quantities.Add($"quantity{quantities.Count + 1}");
            columns.Add(cost.Segments.Length == 1 ? quantities[^1] : $"{quantities[^1]}.segment{segment + 1}");
        }

        string[] rows = [.. Rows, .. quantities, .. program.Charged.Select(j => $"charge.{columns[j]}")];
        return this with
        {
            Polyhedron = form.Polyhedron,
            Objective = form.Cost.Times((int)Sense),
            Columns = [.. columns, .. program.Charged.Select(j => $"used.{columns[j]}")],
            Rows = [.. rows, .. Enumerable.Range(1, form.Polyhedron.RowCount - rows.Length).Select(k => $"link{k}")],
            Binaries = [.. Enumerable.Range(columns.Count, program.Charged.Length)],
            Notes =
            [
                "This is the mixed-integer form of fixed charges. Its limits on charged quantities keep an optimum, but not every feasible point.",
            ],
        };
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
