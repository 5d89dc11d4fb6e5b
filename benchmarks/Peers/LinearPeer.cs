using Google.OrTools.LinearSolver;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using OrSolver = Google.OrTools.LinearSolver.Solver;

namespace Plm.Benchmarks.Peers;

/// <summary>
/// GLOP or HiGHS, on one thread, holding a linear program to minimise. Only the solves are timed, not the building of the program.
/// A solve after a change starts from the last basis wherever the peer can.
/// </summary>
internal abstract class LinearPeer : IDisposable
{
    public const double TimeLimit = 60;

    public static string[] Names { get; } = ["GLOP", "HiGHS"];

    public double Seconds { get; protected set; }

    /// <summary>A peer that will be asked again and again leaves out presolve if that would lose its basis.</summary>
    public static LinearPeer Create(string name, Polyhedron polyhedron, bool resolves, double timeLimit = TimeLimit) =>
        name == "GLOP" ? new Glop(polyhedron, resolves, timeLimit) : new Highs(polyhedron, timeLimit);

    /// <summary>The least value, or NaN if the peer fails or runs out of time.</summary>
    public abstract double Minimize(LinearForm cost);

    public abstract double[] Point();

    /// <summary>Changes the entries that the row has.</summary>
    public abstract void SetRow(int row, LinearForm form);

    public abstract void Dispose();

    private sealed class Glop : LinearPeer
    {
        private readonly OrSolver solver = OrSolver.CreateSolver("GLOP");
        private readonly MPSolverParameters parameters = new();
        private readonly Google.OrTools.LinearSolver.Variable[] variables;
        private readonly Google.OrTools.LinearSolver.Constraint[] rows;

        public Glop(Polyhedron polyhedron, bool resolves, double timeLimit)
        {
            variables = [.. polyhedron.Lower.Zip(polyhedron.Upper, (lower, upper) => solver.MakeNumVar(lower, upper, ""))];
            rows = [.. polyhedron.RowLower.Zip(polyhedron.RowUpper, (lower, upper) => solver.MakeConstraint(lower, upper))];
            for (var i = 0; i < rows.Length; i++)
                SetRow(i, polyhedron.Rows.Form(i));
            solver.SetTimeLimit((long)(1000 * timeLimit));
            if (resolves)
                parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        }

        public override double Minimize(LinearForm cost)
        {
            var objective = solver.Objective();
            objective.Clear();
            for (var k = 0; k < cost.Count; k++)
                objective.SetCoefficient(variables[cost.Columns[k]], cost.Coefficients[k]);
            var (status, seconds) = Measure.Timed(() => solver.Solve(parameters));
            Seconds += seconds;
            return status == OrSolver.ResultStatus.OPTIMAL ? objective.Value() + cost.Constant : double.NaN;
        }

        public override double[] Point() => Array.ConvertAll(variables, variable => variable.SolutionValue());

        public override void SetRow(int row, LinearForm form)
        {
            for (var k = 0; k < form.Count; k++)
                rows[row].SetCoefficient(variables[form.Columns[k]], form.Coefficients[k]);
        }

        public override void Dispose()
        {
            parameters.Dispose();
            solver.Dispose();
        }
    }
}
