using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Whole;
using Plm.Solvers.Verification;

namespace Plm.Tests.Solvers;

/// <summary>Whatever a search hands to the record, what the record makes of it must hold at every whole point.</summary>
public class WholeCutTests
{
    [Fact]
    public void Roundings_implications_and_made_up_cuts_hold_at_every_whole_point()
    {
        var (found, madeUp) = (0, 0);
        foreach (var (proof, points, random) in Cases(Goal.Linear, 400))
        {
            var whole = new WholeHandler(proof, new(proof, new(Budget.Unlimited), 0, 0));
            whole.Prepare();
            Assert.All(points, point =>
                Assert.All(point.Index(), pair => Assert.InRange(pair.Item, proof.Lower[pair.Index], proof.Upper[pair.Index]))
            );
            var relaxation = new Relaxation(proof, [whole], Budget.Unlimited);
            for (var round = 0; round < 6 && relaxation.Load().Solve() == SimplexOutcome.Optimal; round++)
            {
                var cuts = whole.Separate(relaxation, relaxation.Point()).ToList();
                found += AssertHold(cuts, points);
                relaxation.Replace(cuts);
            }

            for (var trial = 0; trial < 20; trial++)
            {
                var shares = Enumerable.Range(0, proof.Lifting.Polyhedron.RowCount).Select(i => new Share(i, null, Number(), Number()));
                var reason = new Disjunction([], Form(trial % 4 == 0 ? 0.5 : 1), (0, Number()), (0, Number())) { Shares = [.. shares] };
                madeUp += AssertHold([proof.Admit(Form(0.3), reason)], points);
            }

            double Number() => random.Next(-4, 9) / 4.0;

            LinearForm Form(double unit) =>
                LinearForm.FromDense([.. points[0].Select(_ => unit * random.Next(-2, 3))], unit * random.Next(-2, 3));
        }

        Assert.True(found > 50 && madeUp > 500, $"{found}, {madeUp}");
    }

    [Theory]
    [InlineData(Goal.Choices)]
    [InlineData(Goal.Ratios)]
    [InlineData(Goal.Allocation)]
    public void A_cut_under_a_curved_term_holds_in_its_part_whatever_the_recipe(Goal goal)
    {
        var count = 0;
        foreach (var (proof, all, random) in Cases(goal, 200))
        {
            var (lifting, column) = (proof.Lifting, random.Next(all[0].Length));
            proof.Enter(proof.Split(new(column), all[0][column]).Below);
            var points = all.FindAll(point => point[column] <= all[0][column]).ConvertAll(point => Lifted(lifting, point));
            for (var trial = 0; trial < 10; trial++)
            {
                var near = Dense.Between(points[random.Next(points.Count)], points[random.Next(points.Count)], random.NextDouble());
                count += AssertHold([.. lifting.Bends.Select(bend => proof.Support(bend, bend.Term.Form.At(near), near))], points);
                count += AssertHold(
                    [
                        .. lifting.Products.Select(product =>
                            proof.Support(product, near, ratio =>
                                (random.Next(-9, 9), [.. ratio.Choices.Select(_ => random.Next(-1, 4) / 2.0)])
                            )
                        ),
                    ],
                    points
                );
            }
        }

        Assert.True(count > 500, $"{count}");
    }

    [Fact]
    public void A_cut_counts_only_in_its_part_and_a_part_set_aside_proves_nothing()
    {
        var proof = RelaxationProof.Of(
            Run.Build("model M : allocation; var n integer >= 0, <= 9; minimize 8/(1 + n);").Check(Budget.Unlimited).Analysis.Statement
        );
        var (below, above) = proof.Split(new(0), 0.5);
        proof.Enter(below);
        var evidence = new Evidence([-1], [proof.Support(proof.Lifting.Bends[0], 1, [])]);
        Run.AssertClose(8, proof.Bound(evidence));
        proof.Enter(above);
        Assert.Equal(0, proof.Bound(evidence));

        proof.Enter(proof.Aside(new Change(new(0), IsUpper: true, 1)));
        Run.AssertClose(4, proof.Bound(new([-1], [proof.Support(proof.Lifting.Bends[0], 2, [])])));
        proof.Close(proof.Focus);
        Assert.Equal(0, proof.Least.Value);
    }

    private static int AssertHold(IEnumerable<Cut?> cuts, List<double[]> points) =>
        cuts.OfType<Cut>()
            .Count(cut =>
            {
                Assert.All(points, point =>
                    Assert.True(cut.Form.At(point) <= 1e-11 * (1 + cut.Form.MagnitudeAt(point)), $"{cut.Form.At(point)}")
                );
                return true;
            });

    private static double[] Lifted(Lifting lifting, double[] point)
    {
        double[] lifted = [.. point, .. new double[lifting.Count - point.Length]];
        foreach (var (term, r, s, n) in lifting.Products)
            (lifted[r], lifted[s], lifted[n]) = (term.Ratio.At(point), term.Ratio.Denominator.At(point), term.Ratio.Numerator.At(point));
        foreach (var (term, t) in lifting.Bends)
            lifted[t] = term.At(term.Form.At(point)).Value;
        return lifted;
    }

    /// <summary>The problems with only whole variables, and all their points.</summary>
    private static IEnumerable<(RelaxationProof Proof, List<double[]> Points, Random Random)> Cases(Goal goal, int count) =>
        from seed in Enumerable.Range(0, count)
        let problem = new SmallWholeProblem(seed, goal)
        where Run.Check(problem.Text).IsAccepted
        let statement = Run.Build(problem.Text).Check(Budget.Unlimited).Analysis.Statement
        let points = problem.Grid().Where(point => Feasibility.Holds(statement.Problem, statement.Region, point)).ToList()
        where points.Count > 0 && statement.Shape is not null
        select (RelaxationProof.Of(statement), points, new Random(seed));
}
