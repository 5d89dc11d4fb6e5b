using Plm.Cli.Output;
using Plm.Dsl.Formats;
using Plm.Solvers.Model;

namespace Plm.Cli;

/// <summary><c>plm export</c>.</summary>
internal sealed class ExportCommand(ModelArguments arguments, string path, Terminal terminal)
{
    public ExitCode Run(CancellationToken cancellation)
    {
        if (!LinearFile.Takes(path) || path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
            throw new CommandException(ExitCode.BadUsage, $"--output needs a name that ends in .mps or .lp, not {Text.Code(path)}.");
        try
        {
            using var backend = arguments.Open();
            WholeFile.RequireWritable("--output", path, backend.Files);
            var model = backend.Model.Build(null, cancellation);
            var (program, isMps) = (ExportedProgram.Of(model, cancellation), LinearFile.IsMps(path));
            ReportPrinter.Print(program.Doubt is { } doubt ? [.. model.Warnings, doubt] : model.Warnings, terminal);
            WholeFile.WriteText(
                path,
                file => (isMps ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file)
            );
            terminal.Output.WriteLine(
                $"Wrote {Text.Count(program.Columns.Length, "column")} and {Text.Count(program.Rows.Length, "row")} to {Text.Printable(path)}."
            );
            foreach (var note in isMps && program.Sense == Sense.Maximize ? [.. program.Notes, MpsWriter.Negated] : program.Notes)
                terminal.Output.WriteLine(note);
            return ExitCode.Success;
        }
        catch (ModelException refusal)
        {
            ReportPrinter.Print(refusal.Report.Diagnostics, terminal);
            return ExitCode.BadModel;
        }
    }
}
