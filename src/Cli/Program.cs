using System.Text;
using Plm.Cli;

using var cancellation = new CancellationTokenSource();

// The first Ctrl-C ends the solve and keeps its best point. A second ends the process.
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = !cancellation.IsCancellationRequested;
    cancellation.Cancel();
};

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
Console.OutputEncoding = utf8;
await using var output = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16);
return await new CommandLine(new(output, Console.Error, IsInteractive: !Console.IsOutputRedirected)).RunAsync(args, cancellation.Token);
