using System.Runtime.InteropServices;
using System.Text;
using Plm.Cli;

using var cancellation = new CancellationTokenSource();

// The first Ctrl-C ends the solve and keeps its best point. A second ends the process.
using var interrupt = PosixSignalRegistration.Create(
    PosixSignal.SIGINT,
    signal =>
    {
        signal.Cancel = !cancellation.IsCancellationRequested;
        cancellation.Cancel();
    }
);

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;
using var output = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16);
using var error = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
return new CommandLine(new(output, error, IsInteractive: !Console.IsOutputRedirected)).Run(args, cancellation.Token);
