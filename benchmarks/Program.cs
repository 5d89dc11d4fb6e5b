using System.Runtime.InteropServices;
using Plm.Benchmarks;

if (args is [HospitalBenchmarks.OneSizeVerb, var departments, var procedures, var rules])
{
    HospitalBenchmarks.OneSize(int.Parse(departments, null), int.Parse(procedures, null), Enum.Parse<Rules>(rules));
    return 0;
}

// The public data is not part of the project, so the benchmarks on it run only when its folder is given.
var (data, names) = args is ["--data", var folder, .. var rest] ? (folder, rest) : (null, args);
var benchmarks = new Dictionary<string, Action>
{
    ["check"] = HospitalBenchmarks.CheckAgainstReading,
    ["hospital"] = HospitalBenchmarks.AgainstIpopt,
    ["growth"] = () => HospitalBenchmarks.Growth(Rules.None, repeats: 7),
    ["side-rows"] = SideRowBenchmarks.Ratios,
    ["side-rows-growth"] = () => HospitalBenchmarks.Growth(SideRowBenchmarks.WithoutParity, repeats: 3),
    ["published"] = HospitalBenchmarks.PublishedMethods,
    ["ratio-sum"] = RatioSumBenchmarks.AgainstScip,
    ["swift"] = FixedChargeBenchmarks.WalkersExperiment,
    ["allocation"] = AllocationBenchmarks.AgainstIpopt,
    ["allocation-growth"] = AllocationBenchmarks.Growth,
    ["allocation-rows"] = SideRowBenchmarks.Allocation,
    ["service"] = ServiceBenchmarks.Run,
    ["startup"] = StartupBenchmarks.AgainstEmptyProgram,
    ["export"] = ExportCheck.AgainstReaders,
    ["sparse-ratio"] = RatioBenchmarks.OnSparseFamily,
    ["projects"] = WholeNumberBenchmarks.Projects,
    ["assortment"] = WholeNumberBenchmarks.Assortments,
};
if (data is not null)
{
    benchmarks["netlib"] = () => NetlibBenchmarks.AgainstPeers(data);
    benchmarks["netlib-ratio"] = () => RatioBenchmarks.OnNetlib(data);
    benchmarks["fixed-charge"] = () => FixedChargeBenchmarks.AgainstPeers(data);
    benchmarks["efficiency"] = () => EfficiencyBenchmarks.AgainstPeers(data);
    benchmarks["assortment-hard"] = () => WholeNumberBenchmarks.HardAssortments(data);
    benchmarks["miplib"] = () => WholeNumberBenchmarks.Miplib(data);
    benchmarks["wta"] = () => WholeNumberBenchmarks.Assignments(data);
}

if (names.Except(benchmarks.Keys).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark called {unknown}. There are: {string.Join(", ", benchmarks.Keys)}. Some need --data FOLDER first."
    );
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}, {Environment.ProcessorCount} cores");
try
{
    foreach (var name in names.Length == 0 ? [.. benchmarks.Keys] : names)
        benchmarks[name]();
    return 0;
}
catch (Exception error)
    when (error
            is DisagreementException
                or IOException
                or DllNotFoundException
                or EntryPointNotFoundException
                or System.ComponentModel.Win32Exception
    )
{
    Console.Error.WriteLine(
        error is DisagreementException or IOException
            ? error.Message
            : "A peer is missing or too old. docs/benchmarks.md says how to install it."
    );
    return 1;
}
