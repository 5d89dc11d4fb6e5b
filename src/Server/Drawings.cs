using Plm.Runtime.Reporting;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Works out what a client needs to draw a checked model, since a client cannot evaluate one.</summary>
internal static class Drawings
{
    private const int ProfileSteps = 80;
    private const int GridSize = 65;
    private const int MostLines = 60;

    /// <summary>A bump may be far narrower than its segment, so the points are dense round it too.</summary>
    public static V1.Profile? ProfileOf(Analysis analysis)
    {
        if (analysis.Finding is not NotPseudolinear { Witness: { } bump })
            return null;
        var along = new Tape(analysis.Problem.Objective).Along(bump.A, Dense.Difference(bump.B, bump.A));
        var reach = 5 * Math.Min(bump.Share, 1 - bump.Share);
        var even = Enumerable.Range(0, ProfileSteps + 1).Select(step => (double)step / ProfileSteps).ToList();
        var near = even.Select(share => bump.Share < 0.5 ? share * reach : 1 - (share * reach)).Where(_ => reach < 1);
        var shares = even.Concat(near).Append(bump.Share).Distinct().Order().ToList();
        return new()
        {
            Shares = { shares },
            Values = { shares.Select(along) },
            BetweenShare = bump.Share,
        };
    }

    /// <summary>Null unless the model has two variables, and the check has made every constraint linear.</summary>
    public static V1.Plane? PlaneOf(Analysis analysis, ProblemNames names)
    {
        var (problem, region) = (analysis.Problem, analysis.Region);
        if (problem.VariableCount != 2 || region.Rows.DistinctBy(row => row.Constraint).Count() < problem.Constraints.Count)
            return null;
        var limits = LimitsOf(region);
        (double, double)[] witness = analysis.Finding switch
        {
            NotPseudolinear { Witness: { } bump } => [(bump.A[0], bump.A[1]), (bump.B[0], bump.B[1])],
            SignChange change => [(change.Negative[0], change.Negative[1]), (change.Positive[0], change.Positive[1])],
            _ => [],
        };
        if (Window.Around(limits, witness, (StartOf(0), StartOf(1))) is not { IsFinite: true } window)
            return null;
        var polygon = window.Clip(limits);
        var tape = new Tape(problem.Objective);
        return new()
        {
            Variables = { names.Variables },
            Window = { window.Left, window.Bottom, window.Right, window.Top },
            Polygon = { polygon.SelectMany(corner => new[] { corner.X, corner.Y }) },
            Lines =
            {
                limits
                    .OrderBy(limit => polygon.Exists(limit.Touches) ? 0 : 1)
                    .Take(MostLines)
                    .Select(limit => new V1.Line
                    {
                        Subject = limit.Subject,
                        Name = names.OfPivot(limit.Subject),
                        Coefficients = { limit.Sign * limit.A, limit.Sign * limit.B },
                        Limit = limit.Sign * limit.Most,
                    }),
            },
            Objective = { window.Grid(GridSize).Select(point => tape.At([point.X, point.Y])) },
            Relaxed = problem.Whole.Length > 0 || problem.Constraints.Any(row => row.Terms.Length > 0),
        };

        double StartOf(int variable) => new[] { problem.Lower[variable], problem.Upper[variable], 0 }.First(double.IsFinite);
    }

    private static List<HalfPlane> LimitsOf(Region region)
    {
        var (shape, limits) = (region.Polyhedron, new List<HalfPlane>());
        Add(0, 1, 0, shape.Lower[0], shape.Upper[0]);
        Add(1, 0, 1, shape.Lower[1], shape.Upper[1]);
        for (var row = 0; row < shape.RowCount; row++)
        {
            var form = shape.Rows.Form(row);
            Add(2 + region.Rows[row].Constraint, form.CoefficientOf(0), form.CoefficientOf(1), shape.RowLower[row], shape.RowUpper[row]);
        }

        return limits;

        void Add(int subject, double a, double b, double lower, double upper)
        {
            if (double.IsFinite(lower))
                limits.Add(new(subject, -a, -b, -lower, -1));
            if (double.IsFinite(upper))
                limits.Add(new(subject, a, b, upper, 1));
        }
    }
}
