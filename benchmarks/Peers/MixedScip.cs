using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

internal sealed partial class MixedScip : MixedPeer
{
    private const string Library = "libscip.so";

    private readonly nint[] variables;
    private nint scip;
    private (double Relative, double Absolute) gap;

    public MixedScip(string path, string[] columns)
    {
        Succeed(SCIPcreate(out scip));
        Succeed(SCIPincludeDefaultPlugins(scip));
        SCIPsetMessagehdlrQuiet(scip, 1);
        Succeed(SCIPreadProb(scip, path, 0));
        variables = Array.ConvertAll(columns, name => SCIPfindVar(scip, name));
    }

    public static string Version => $"{SCIPmajorVersion()}.{SCIPminorVersion()}";

    public override void Dispose() => Succeed(SCIPfree(ref scip));

    /// <summary>SCIP keeps its best points when it goes back to the original problem, and tries them first.</summary>
    protected override void Prepare(LinearForm cost, double relativeGap, double absoluteGap, double timeLimit)
    {
        gap = (relativeGap, absoluteGap);
        Succeed(SCIPfreeTransform(scip));
        for (var j = 0; j < variables.Length; j++)
            Succeed(SCIPchgVarObj(scip, variables[j], cost.CoefficientOf(j)));
        Succeed(SCIPaddOrigObjoffset(scip, cost.Constant - SCIPgetOrigObjoffset(scip)));
        Succeed(SCIPsetRealParam(scip, "limits/gap", relativeGap));
        Succeed(SCIPsetRealParam(scip, "limits/absgap", absoluteGap));
        Succeed(SCIPsetRealParam(scip, "limits/time", timeLimit));
    }

    protected override bool Run() =>
        SCIPsolve(scip) == 1
        && SCIPgetBestSol(scip) != 0
        && (SCIPgetGap(scip) <= gap.Relative + 1e-9 || SCIPgetPrimalbound(scip) - SCIPgetDualbound(scip) <= gap.Absolute + 1e-9);

    protected override (double[] Point, double Bound) Result() =>
        (Array.ConvertAll(variables, variable => SCIPgetSolVal(scip, SCIPgetBestSol(scip), variable)), SCIPgetDualbound(scip));

    private static void Succeed(int code) => Measure.Require(code == 1, $"SCIP failed with code {code}.");

    [LibraryImport(Library)]
    private static partial int SCIPmajorVersion();

    [LibraryImport(Library)]
    private static partial int SCIPminorVersion();

    [LibraryImport(Library)]
    private static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPfree(ref nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    private static partial void SCIPsetMessagehdlrQuiet(nint scip, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPreadProb(nint scip, string path, nint extension);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint SCIPfindVar(nint scip, string name);

    [LibraryImport(Library)]
    private static partial int SCIPfreeTransform(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPchgVarObj(nint scip, nint variable, double cost);

    [LibraryImport(Library)]
    private static partial double SCIPgetOrigObjoffset(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPaddOrigObjoffset(nint scip, double change);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetRealParam(nint scip, string name, double value);

    [LibraryImport(Library)]
    private static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    private static partial nint SCIPgetBestSol(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetSolVal(nint scip, nint solution, nint variable);

    [LibraryImport(Library)]
    private static partial double SCIPgetPrimalbound(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetDualbound(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetGap(nint scip);
}
