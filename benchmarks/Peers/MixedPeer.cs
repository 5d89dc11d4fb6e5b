using Plm.Dsl.Formats;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>
/// HiGHS or SCIP, on one thread, holding a mixed-integer program to minimise. Only the solves are timed, and they share one time limit.
/// These are the libraries on the library path, which are newer than those inside Google.OrTools.
/// </summary>
internal abstract class MixedPeer : IDisposable
{
    public const double TimeLimit = 60;

    public static string[] Names { get; } = ["HiGHS", "SCIP"];

    public static string Versions => $"HiGHS {MixedHighs.Version} and SCIP {MixedScip.Version}";

    public double Seconds { get; private set; }

    /// <summary>Each peer reads the same MPS file, so both know column j as <c>xj</c>.</summary>
    public static MixedPeer Create(string name, Polyhedron polyhedron, IEnumerable<int> whole)
    {
        var path = Path.Combine(Path.GetTempPath(), $"plm-{Guid.NewGuid():N}.mps");
        try
        {
            string[] columns = [.. polyhedron.Lower.Select((_, j) => $"x{j}")];
            string[] rows = [.. polyhedron.RowLower.Select((_, i) => $"r{i}")];
            using (var file = new StreamWriter(path))
                MpsWriter.Write(new("peer", polyhedron, LinearForm.Zero, Sense.Minimize, columns, rows, []) { Whole = [.. whole] }, file);
            return name == "HiGHS" ? new MixedHighs(path, columns.Length) : new MixedScip(path, columns);
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>
    /// A point within either gap of the least cost, and the bound that proves it, or null if the time runs out. A later solve starts from
    /// the point of the one before.
    /// </summary>
    public (double[] Point, double Bound)? Minimize(LinearForm cost, double relativeGap, double absoluteGap)
    {
        Prepare(cost, relativeGap, absoluteGap, Math.Max(0, TimeLimit - Seconds));
        var (isProven, seconds) = Measure.Once(Run);
        Seconds += seconds;
        Measure.Require(isProven || Seconds > 0.99 * TimeLimit, "A peer ended early without an optimum.");
        return isProven ? Result() : null;
    }

    public abstract void Dispose();

    protected abstract void Prepare(LinearForm cost, double relativeGap, double absoluteGap, double timeLimit);

    /// <summary>Whether it closes the gap.</summary>
    protected abstract bool Run();

    protected abstract (double[] Point, double Bound) Result();
}
