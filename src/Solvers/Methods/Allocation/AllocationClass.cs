using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Solvers.Methods.Allocation;

internal sealed class AllocationClass()
    : ProblemClass(ModelClass.Allocation, "an affine term plus a sum of `V*exp(-y)` and `V/(1 + y)` with V >= 0, to be minimised")
{
    /// <summary>Data can leave no task with any value, and the allocation methods must still fit.</summary>
    public override bool TakesConstant => true;

    public override bool MayFit(Sketch sketch) =>
        !sketch.HasExtremes
        && sketch.Calls.TrueForAll(call =>
            (call.Operation, call.Parts) switch
            {
                (Operation.Exp, [Degree.Affine]) => true,
                (Operation.Product or Operation.Quotient, [Degree.Constant or Degree.Other, Degree.Other]) => true,
                (Operation.Quotient or Operation.Power, [<= Degree.Affine, Degree.Affine]) => true,
                (Operation.Power, [Degree.Affine, Degree.Constant]) => call.LastMayBeNegative,
                _ => false,
            }
        );

    /// <summary>Reciprocals alone are a sum of ratios too, but this class knows that they are convex.</summary>
    public override Fit FitOf(Subject subject) =>
        ObstacleTo(() => AllocationShape.Read(subject.Problem, subject.Denominators)) is null ? Fit.Special : Fit.None;

    public override (Finding, Shape?) Decide(Subject subject)
    {
        var shape = AllocationShape.Read(subject.Problem, subject.Denominators);
        var network = Network.Of(subject.Problem, shape);
        AllocationProof proof = network is { IsWhole: true }
            ? new(network.Supplies.Length, network.LogValues.Length)
            : new(null, shape.Tasks.Count());
        return (proof, shape with { Network = network });
    }
}
