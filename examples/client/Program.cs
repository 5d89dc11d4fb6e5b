using Grpc.Core;
using HospitalClient;
using Plm;
using Plm.Client;

// Solves on the server whose address is given, or else in this process.
using var client = args is [var address] ? new PlmClient(address) : null;
var hospital = new Hospital { q = 0.04 };

try
{
    await foreach (var update in hospital.SolveAsync(client ?? Solver.Local))
    {
        if (update is Pivot pivot)
            Console.WriteLine($"pivot {pivot.Index}: {pivot.Entering} moves, and the income is {pivot.Objective:N0}");
        if (update is SolveFinished<Hospital.Solution> { Solution: var solution })
        {
            Console.WriteLine($"{solution.Status} at {solution.Objective:N0}");
            foreach (var ((department, procedure), factor) in solution.x)
                Console.WriteLine($"  {department,-12}{procedure,-16}{factor - 1,7:+0.0%;-0.0%}");
        }
    }

    return 0;
}
catch (RpcException error)
{
    Console.Error.WriteLine($"The server failed ({error.StatusCode}). Start one with `plm serve`.");
    return 1;
}
