using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Solvers.Methods.Allocation;

internal sealed class AllocationClass()
    : ProblemClass(ModelClass.Allocation, "a sum of `V*exp(-y)` or `V/(1 + y)` with V >= 0, to be minimised")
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

    /// <summary>An objective that only its constraints keep from being an allocation still has that shape, and declaring it names them.</summary>
    public override Fit FitOf(Subject subject) =>
        ObstacleTo(() => AllocationReader.Read(subject.Problem)) switch
        {
            null => Fit.Special,
            BadAllocation { Constraint: >= 0 } or BadAllocation { Fault: AllocationFault.NoSupply } => Fit.Objective,
            _ => Fit.None,
        };

    public override (Finding, Shape?) Decide(Subject subject)
    {
        var shape = AllocationReader.Read(subject.Problem);
        return (new AllocationProof(shape.Supplies.Length, shape.LogValues.Length), shape);
    }
}
