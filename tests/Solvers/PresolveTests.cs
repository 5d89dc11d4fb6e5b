using Plm.Solvers;
using Plm.Solvers.Presolve;
using Plm.Solvers.Problems;
using Plm.Solvers.Results;

namespace Plm.Tests.Solvers;

public class PresolveTests
{
    /// <summary>The convex simplex never presolves, so it is the independent answer.</summary>
    [Fact]
    public void A_presolved_problem_has_the_same_answer_and_true_pivots()
    {
        var (reduced, statuses) = (0, new HashSet<SolveStatus>());
        for (var seed = 0; seed < 400; seed++)
        {
            var (model, pivots) = (Run.Build(Reducible(new(seed))), new List<SolveEvent>());
            var (quick, plain) = (Run.Solve(model, SolveMethod.Simplex, pivots.Add), Run.Solve(model, SolveMethod.ConvexSimplex));
            Assert.True(
                plain.Status == quick.Status && quick.Status is not (SolveStatus.Stopped or SolveStatus.Feasible),
                $"Seed {seed}: {quick} against {plain}"
            );
            Run.AssertClose(plain.Objective ?? 0, quick.Objective ?? 0, 1e-8, $"Seed {seed}");
            Assert.All(
                pivots,
                pivot => Assert.InRange(Math.Max(pivot.Entering, pivot.Leaving), 0, model.Variables.Count + model.Constraints.Count - 1)
            );
            if (quick.Status == SolveStatus.Optimal && pivots is [.., { Phase: 2 } last])
                Run.AssertClose(quick.Objective!.Value, last.Objective, 1e-4, $"Seed {seed}");
            reduced += Presolver.Reduce(Region.OfLinearConstraints(model.Problem).Polyhedron, Ratio.Of(LinearForm.Zero), Budget.Unlimited)
                is null
                ? 0
                : 1;
            statuses.Add(quick.Status);
        }

        Assert.True(reduced > 250 && statuses.Count == 4, $"{reduced} reduced, with {string.Join(", ", statuses)}");
    }

    /// <summary>Short rows through or near one point, over variables with every kind of bound.</summary>
    private static string Reducible(Random random)
    {
        const int Size = 70;
        var (point, isBoxed) = (Enumerable.Range(0, Size).Select(_ => random.Next(3)).ToArray(), random.Next(2) == 0);
        var variables = point.Select(
            (x, j) =>
                $"var x{j} >= {(random.Next(20) == 0 ? x : 0)}, <= {(isBoxed || random.Next(12) > 0 ? $"{x + random.Next(3)}" : "inf")};"
        );
        var rows = Enumerable
            .Range(0, 50)
            .Select(_ =>
            {
                var terms = Enumerable
                    .Range(0, random.Next(1, 5))
                    .Select(_ => (Column: random.Next(Size), Entry: random.Next(-4, 6)))
                    .ToList();
                var value = terms.Sum(term => term.Entry * point[term.Column]) + (random.Next(300) == 0 ? 30 : 0);
                return $"{string.Join(" + ", terms.Select(term => $"{term.Entry}*x{term.Column}"))} {(random.Next(2) == 0 ? $"= {value}" : $"<= {value + random.Next(3)}")};";
            });
        var denominator = random.Next(3) == 0 ? "1" : Run.Affine([.. point.Select(_ => (double)random.Next(3)), 5]);
        return $"model M; {string.Concat(variables)} maximize {Run.Affine([.. point.Select(_ => (double)random.Next(-3, 6)), 1])} / {denominator} subject to {string.Concat(rows)}";
    }
}
