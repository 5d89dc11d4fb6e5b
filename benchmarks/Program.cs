using System.Runtime.InteropServices;
using Plm.Benchmarks;

if (args is [HospitalBenchmarks.OneSizeVerb, var departments, var procedures])
{
    HospitalBenchmarks.OneSize(int.Parse(departments, null), int.Parse(procedures, null));
    return 0;
}

var benchmarks = new Dictionary<string, Action>
{
    ["check"] = HospitalBenchmarks.CheckAgainstReading,
    ["hospital"] = HospitalBenchmarks.AgainstIpopt,
    ["growth"] = HospitalBenchmarks.Growth,
    ["published"] = HospitalBenchmarks.PublishedMethods,
    ["ratio-sum"] = RatioSumBenchmarks.AgainstScip,
};

if (args.Except(benchmarks.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark called {unknown}. There are: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, {Environment.ProcessorCount} cores");
try
{
    foreach (var name in args.Length == 0 ? [.. benchmarks.Keys] : args)
        benchmarks[name]();
    return 0;
}
catch (Exception error) when (error is DisagreementException or DllNotFoundException)
{
    Console.Error.WriteLine(error is DisagreementException ? error.Message : "A peer's library is missing. docs/benchmarks.md says how to install it.");
    return 1;
}
