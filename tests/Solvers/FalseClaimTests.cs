using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Tests.Solvers;

/// <summary>Corrupts true claims and their evidence. Whatever the check then lets stand must agree with an independent answer.</summary>
public class FalseClaimTests
{
    private static readonly SolveStatus[] Verdicts =
    [
        SolveStatus.Optimal,
        SolveStatus.Infeasible,
        SolveStatus.Unbounded,
        SolveStatus.NotAttained,
    ];

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    public void No_corruption_of_a_claim_about_a_ratio_gives_a_false_result(int farDigits)
    {
        var (refused, seen) = (0, new HashSet<SolveStatus>());
        for (var seed = 0; seed < 700; seed++)
        {
            var (small, random) = (new SmallRatioProblem(seed, farDigits), new Random(seed));
            if (
                small.Answer() is not ({ } status, var value)
                || small.IsIllConditioned
                || Analyze(Run.Input(small.Text())) is not { Shape: not null } analysis
            )
            {
                continue;
            }

            // The opposite sense has true evidence of every kind for another problem.
            var own = ClaimOf(analysis);
            var other = ClaimOf(Checker.Analyze(analysis.Problem with { Sense = (Sense)(-(int)analysis.Problem.Sense) }, Budget.Unlimited));
            Assert.Equal(status, Check(analysis, own).Status);
            seen.Add(status);
            for (var trial = 0; trial < 40; trial++)
            {
                var result = Check(analysis, Corrupt(own, other, analysis, random));
                AssertTrue(result, analysis, status, value, small.Text());
                refused += result.Status is SolveStatus.Feasible or SolveStatus.Stopped ? 1 : 0;
            }
        }

        Assert.True(refused > 5000 && (farDigits > 0 || seen.SetEquals(Verdicts)), $"{refused}");
    }

    [Theory]
    [InlineData("sum")]
    [InlineData("hospital")]
    [InlineData("charges")]
    [InlineData("allocation")]
    [InlineData("rules")]
    [InlineData("limits")]
    public void A_worse_point_or_a_borrowed_proof_is_not_optimal(string family)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var (analysis, random) = (Analyze(Family(family, seed)), new Random(seed));
            var own = ClaimOf(analysis);
            var optimum = Check(analysis, own).Objective!.Value;
            var other = ClaimOf(
                Checker.Analyze(
                    analysis.Problem with
                    {
                        Class = ModelClass.Pseudolinear,
                        Objective = new(LinearForm.Variable(0)),
                    },
                    Budget.Unlimited
                )
            );
            var between = own with { Point = [.. own.Point!.Zip(other.Point!, (a, b) => a + ((b - a) / 2))] };
            AssertTrue(Check(analysis, between), analysis, SolveStatus.Optimal, optimum, family);
            for (var trial = 0; trial < 60; trial++)
                AssertTrue(Check(analysis, Corrupt(own, other, analysis, random)), analysis, SolveStatus.Optimal, optimum, family);
            var borrowed = ClaimOf(Analyze(Family(family, seed + 1))) with { Point = own.Point };
            Assert.Equal(SolveStatus.Feasible, Check(analysis, borrowed).Status);
        }
    }

    [Theory]
    [InlineData("sum")]
    [InlineData("charges")]
    public void No_steps_or_cuts_raise_the_record_of_a_tree_past_the_optimum(string family) =>
        AssertRecordsHold(family, (analysis, random, cutoff) =>
        {
            var proof = RelaxationProof.Of(analysis.Statement);
            var (lifting, rows, parts) = (proof.Lifting, proof.Lifting.Polyhedron.RowCount, new List<SearchProof.Part> { proof.Root });
            List<Inequality?> further = [new BelowCutoff(), null];
            further.AddRange(lifting.Products.SelectMany((_, k) => Enumerable.Range(0, 4).Select(c => new Plane(k, c < 2, c % 2 == 0))));
            for (var step = 0; step < 400; step++)
                proof.Limit(AnyColumn(), step % 2 == 0, new LevelProof(Noise(random, 1)[0], Noise(random, rows)));
            for (var step = 0; step < 300; step++)
            {
                proof.Enter(parts[random.Next(parts.Count)]);
                var (form, amounts) = (LinearForm.FromDense(Noise(random, lifting.Count), 1e4), Noise(random, 5));
                var below = (amounts[1], step % 3 == 0 ? double.PositiveInfinity : amounts[2]);
                var reason = new Disjunction(
                    [(random.Next(rows), amounts[0])],
                    LinearForm.Variable(AnyColumn()),
                    below,
                    (amounts[3], amounts[4]),
                    further[^1] as Cut
                );
                var cut = step % 2 == 0 ? proof.Admit(form, reason) : new Forged(form);
                further = [.. further.Where(row => row is not Cut), cut];
                var evidence = new Evidence(Noise(random, rows + further.Count), further);
                proof.Bound(evidence, cutoff);
                proof.Limit(AnyColumn(), random.Next(2) == 0, evidence, cutoff);
                proof.Refute(evidence, cutoff, step % 2 == 0 ? null : LinearForm.Variable(AnyColumn()));
                var (lower, upper) = proof.Split(AnyColumn(), Noise(random, 1)[0]);
                parts.AddRange([lower, upper]);
            }

            return proof;

            Column AnyColumn() => new(random.Next(lifting.Count));
        });

    [Fact]
    public void No_prices_raise_the_record_of_a_hospital_past_the_optimum_and_false_departments_start_none() =>
        AssertRecordsHold("hospital", (analysis, random, cutoff) =>
        {
            var hospital = Plm.Solvers.Methods.Hospital.HospitalStructure.Recognize(analysis)!;
            var (terms, orders) = (
                Array.ConvertAll(hospital.Departments, one => one.Terms),
                Array.ConvertAll(hospital.Departments, one => (one.Places, Size: 1e3 * random.NextDouble()))
            );
            Assert.Null(HospitalProof.Of(analysis.Statement, terms[1..], orders[1..], hospital.RowSign));
            Assert.Null(
                HospitalProof.Of(analysis.Statement, [terms[0] with { NumeratorConstant = 1 }, .. terms[1..]], orders, hospital.RowSign)
            );
            Assert.Null(
                HospitalProof.Of(analysis.Statement, terms, [([.. orders[0].Places.Reverse()], 1), .. orders[1..]], hospital.RowSign)
            );
            var proof = HospitalProof.Of(analysis.Statement, terms, orders, hospital.RowSign)!;
            List<SearchProof.Part> parts = [proof.Root];
            for (var step = 0; step < 300; step++)
            {
                proof.Enter(parts[random.Next(parts.Count)]);
                proof.Bound(2 * random.NextDouble(), cutoff);
                proof.Refute();
                var department = random.Next(terms.Length);
                parts.AddRange(proof.Split(department, double.Lerp(proof.Lower[department], proof.Upper[department], random.NextDouble())));
            }

            return proof;
        });

    [Fact]
    public void No_prices_or_knots_raise_the_record_of_a_decomposition_past_the_optimum() =>
        AssertRecordsHold("rules", (analysis, random, cutoff) =>
        {
            // Steps near the true ones are those that would pass the optimum if the record trusted them.
            var (proof, truth) = (BlockProof.Of(analysis.Statement)!, ClaimOf(analysis).Multipliers!);
            var blocks = proof.Separation.Blocks;
            List<SearchProof.Part> parts = [proof.Root];
            for (var step = 0; step < 100; step++)
            {
                proof.Enter(parts[random.Next(parts.Count)]);
                var block = random.Next(blocks.Length);
                proof.Limit(block, random.Next(2) == 0, Noise(random, blocks[block].Polyhedron.RowCount));
                proof.Bound(
                    random.Next(2) == 0 ? truth : [.. truth.Select(y => y * (0.9 + (0.2 * random.NextDouble())))],
                    [.. blocks.Select((_, b) => Knots(b))],
                    cutoff
                );
                var (below, above) = proof.Split(block, double.Lerp(proof.Lower[block], proof.Upper[block], random.NextDouble()));
                parts.AddRange([below, above]);
            }

            return proof;

            // Some stop short of an end or are out of order, and all claim far too much.
            Knot[] Knots(int b) =>
                [
                    .. new[] { random.Next(20) == 0 ? 0.5 : 0, random.NextDouble(), random.Next(20) == 0 ? 0.5 : 1 }.Select(
                        share => new Knot(
                            double.Lerp(proof.Lower[b], proof.Upper[b], share),
                            random.NextDouble() - 0.5,
                            Noise(random, blocks[b].Polyhedron.RowCount),
                            1e30
                        )
                    ),
                ];
        });

    /// <summary>The cutoff is a little above the optimum, so a step that loses the optimum shows.</summary>
    private static void AssertRecordsHold(string family, Func<Analysis, Random, double, SearchProof> abuse)
    {
        var bounded = 0;
        for (var seed = 0; seed < 20; seed++)
        {
            var analysis = Analyze(Family(family, seed));
            var cost = (int)analysis.Problem.Sense * Check(analysis, ClaimOf(analysis)).Objective!.Value;
            var least = abuse(analysis, new(seed), cost + (0.01 * Math.Abs(cost))).Least.Value;
            Assert.True(least <= cost + (1e-9 * Math.Abs(cost)), $"{least} above {cost}");
            bounded += double.IsFinite(least) ? 1 : 0;
        }

        Assert.True(bounded >= 10, $"{bounded}");
    }

    private static ModelInput Family(string name, int seed) =>
        name switch
        {
            "sum" => Families.Ratios(seed, 4, 8, ratios: 3),
            "hospital" => Families.Hospital(seed, 3, 5),
            "charges" => Run.Input(StandardCharges.Text(StandardCharges.Transport(seed, 3, 3))),
            "rules" => Families.Hospital(seed, 3, 20, rules: Rules.Cap | Rules.Basket | Rules.Ladder),
            "limits" => Families.Search(seed, 20, 12, limits: true),
            _ => Families.Search(seed, 4, 5),
        };

    private static Claim Corrupt(Claim claim, Claim other, Analysis analysis, Random random)
    {
        var (columns, rows) = (analysis.Problem.VariableCount, analysis.Region.Polyhedron.RowCount);
        for (var count = random.Next(1, 4); count > 0; count--)
        {
            var point = claim.Point ?? other.Point ?? Noise(random, columns);
            claim = random.Next(10) switch
            {
                0 or 1 => claim with { Status = Verdicts[random.Next(Verdicts.Length)] },
                2 => other with { Status = claim.Status },
                3 => claim with { Point = random.Next(2) == 0 ? other.Point : Nudged(point) },
                4 => claim with
                {
                    Point = other.Point,
                    Level = other.Level is { } level ? new(-level.Level, Nudged(claim.Level?.Multipliers ?? [])) : null,
                },
                5 => claim with { Level = new(Nudged([claim.Level?.Level ?? 0])[0], Nudged(claim.Level?.Multipliers ?? [])) },
                6 => claim with
                {
                    Status = Verdicts[random.Next(2, 4)],
                    Point = point,
                    Approach = new(Nudged((claim.Approach ?? other.Approach)?.Direction ?? Noise(random, columns))),
                },
                7 => claim with
                {
                    Status = Verdicts[random.Next(2, 4)],
                    Point = point,
                    Approach = Approach.Between(point, other.Point ?? Nudged(point)),
                },
                8 => claim with { Multipliers = Nudged(claim.Multipliers ?? new double[rows]) },
                _ => claim with
                {
                    Status = SolveStatus.Infeasible,
                    Farkas = Nudged(claim.Farkas ?? claim.Level?.Multipliers ?? Noise(random, rows)),
                    Vanishing = random.Next(2) == 0 ? null : analysis.Region.Guards.DefaultIfEmpty(LinearForm.Variable(0)).First(),
                },
            };
        }

        return claim;

        double[] Nudged(double[] values)
        {
            var size = Math.Pow(10, -random.Next(12));
            return
            [
                .. values.Zip(Noise(random, values.Length), (value, noise) => random.Next(200) == 0 ? double.NaN : value + (size * noise)),
            ];
        }
    }

    private static void AssertTrue(SolveResult result, Analysis analysis, SolveStatus status, double value, string context)
    {
        var (sense, slack, message) = (
            (int)analysis.Problem.Sense,
            3e-6 * (1 + Math.Abs(value)),
            $"{result}, but it is {status} {value}:\n{context}"
        );
        Assert.True(
            result.Status == status
                || result.Status == SolveStatus.Stopped
                || (result.Status == SolveStatus.Feasible && status != SolveStatus.Infeasible),
            message
        );
        Assert.False(status == SolveStatus.Unbounded && result.Bound is not null, message);
        if (status is not (SolveStatus.Optimal or SolveStatus.NotAttained))
            return;
        Assert.False(sense * (result.Objective - value) < -slack || sense * (result.Bound - value) > slack, message);
        Assert.False(result.Status == status && Math.Abs(result.Objective!.Value - value) > slack, message);
    }

    /// <summary>Half are zero, and the others have either sign and sizes from 0.01 to 10.</summary>
    private static double[] Noise(Random random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => random.Next(2) * ((2 * random.Next(2)) - 1) * Math.Pow(10, 1 - (3 * random.NextDouble()))),
        ];

    private static Analysis Analyze(ModelInput input) => Checker.Analyze(Run.Build(input).Problem, Budget.Unlimited);

    private static Claim ClaimOf(Analysis analysis)
    {
        var optimizer = new Optimizer(analysis);
        return optimizer.Run(optimizer.Methods.First(), new(Budget.Unlimited), null);
    }

    private static SolveResult Check(Analysis analysis, Claim claim) => new ResultChecker(analysis.Statement, claim).Check();

    private sealed class Forged(LinearForm form) : Cut(form);
}
