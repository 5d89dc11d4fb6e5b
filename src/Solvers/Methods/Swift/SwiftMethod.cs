using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Swift;

/// <summary>Walker's heuristics on their own. The program that gives the bound is no part of them, so its pivots are not reported.</summary>
internal static class SwiftMethod
{
    public static IEnumerable<Method> All =>
        from variant in new[] { SolveMethod.Swift1, SolveMethod.Swift2, SolveMethod.Swift3 }
        select new Method(
            variant,
            "the class fixed_charge",
            analysis => ChargedProgram.IsOfClass(analysis) ? (context, _) => Solve(analysis.Statement, variant, context) : null
        );

    private static Claim Solve(Statement statement, SolveMethod variant, SolveContext context)
    {
        var proof = RelaxationProof.Of(statement);
        var (program, tree) = (new ChargedProgram(proof.Lifting), new Tree(proof, context, context.Gap, Tolerances.Resolution));
        if (program.Open(proof, tree, program.NewEngine(proof, context.Budget)) is { } ending)
            return ending;
        var (reader, engine) = (new PointReader(tree), program.NewEngine(proof, context.Budget));
        var (reporter, vertex) = (reader.Watch(engine, program.Region), new ChargedVertex(program, engine, reader));
        if (engine.FindVertex() != SimplexOutcome.Optimal)
            return tree.Conclude(context.Budget.Interruption);
        vertex.Settle();
        var hasEnded = new ForcingTrials(vertex, context, reporter.Named).Run(variant) && double.IsFinite(tree.Best.PointCost);
        return tree.Conclude(hasEnded ? Caveat.TrialsEnded : context.Budget.Interruption);
    }
}
