using System.Diagnostics;
using Plm.Solvers.Model;

namespace Plm.Cli.Output;

/// <summary>One solve, for a person: the verdict, the first pivots as they come, a progress line for the rest, and the result.</summary>
internal sealed class SolvePrinter(string name, Terminal terminal)
{
    private const int PivotsShown = 25;

    private readonly TextWriter output = terminal.Output;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan lastProgress;
    private int progressWidth;
    private int nameWidth = 8;
    private (long Pivots, double? Objective, double? Bound) state;
    private long nodes;
    private double? best;

    public void Print(SolveUpdate update)
    {
        switch (update)
        {
            // The time ran out before there was a problem, and the result says so.
            case SolveStarted { Variables.Count: 0, Report.Verdict: Verdict.Unproven }:
                return;
            case SolveStarted started:
                ReportPrinter.Print(name, started.Report, terminal);
                var whole = started.Names.Integers.Length + started.Names.Binaries.Length is > 0 and var count
                    ? $" ({count:N0} whole)"
                    : "";
                output.WriteLine(
                    $"Solving {Text.Count(started.Variables.Count, "variable")}{whole} and {Text.Count(started.Constraints.Count, "constraint")} by {Text.Spelling(started.Method)}."
                );
                if (started.DefaultTimeLimit is { } limit)
                {
                    output.WriteLine(
                        $"It stops after {limit.TotalSeconds:0} seconds at the latest. --time-limit or --pivot-limit changes that."
                    );
                }

                foreach (var known in started.Variables.Take(1000).Concat(started.Constraints.Take(1000)))
                    nameWidth = Math.Clamp(known.Length, nameWidth, 36);
                output.Flush();
                return;
            case Pivot pivot:
                state = (pivot.Index, state.Bound is null ? pivot.Objective : state.Objective, state.Bound);
                if (pivot.Index <= PivotsShown)
                    PrintPivot(pivot);
                break;
            case ForcingTrial trial when state.Pivots < PivotsShown:
                Remark($"trial: force {Text.List(trial.Forced)}");
                break;
            case ReturnedToBest returned when state.Pivots < PivotsShown:
                Remark($"return to {Number(returned.Objective)}");
                break;
            case IncumbentFound incumbent:
                (state.Objective, best, nodes) = (incumbent.Objective, incumbent.Objective, incumbent.Nodes);
                break;
            case BoundImproved bound:
                // From here on the pivots are those of relaxations, whose points need not be feasible.
                (state.Objective, state.Bound, nodes) = (best, bound.Bound, bound.Nodes);
                break;
            case SolveFinished { Solution: var solution, Move: var move }:
                ShowProgress("");
                if (solution.Pivots > PivotsShown)
                    output.WriteLine($"  ... and {Text.Count(solution.Pivots - PivotsShown, "more pivot")}. --trace FILE writes them all.");
                if (solution.Pivots > 0 && move is { Reason: not MoveReason.Rounding })
                    PrintMove(move);
                ResultPrinter.Print(solution, output);
                return;
        }

        // A terminal redraws one line. A log gets a new line now and then.
        if (clock.Elapsed - lastProgress > TimeSpan.FromSeconds(terminal.IsInteractive ? 0.1 : 5))
        {
            lastProgress = clock.Elapsed;
            ShowProgress(Progress());
        }
    }

    /// <summary>It has to fit one line of a terminal, or it could not be redrawn. So the nodes take the place of the pivots.</summary>
    private string Progress()
    {
        var work = nodes > 0 ? Text.Count(nodes, "node") : Text.Count(state.Pivots, "pivot");
        var line = $"  {clock.Elapsed.TotalSeconds:0.0} s, {work}, ";
        return (best, state.Bound) switch
        {
            ({ } value, { } bound) when double.IsFinite(bound) =>
                $"{line}best {Text.Number(value, 8)}, bound {Text.Number(bound, 8)}, gap {Text.Number(SolveResult.RelativeGap(value, bound), 2)}",
            (_, null) => $"{line}objective {Number(state.Objective)}",
            _ => $"{line}objective {Number(state.Objective)}, bound {Number(state.Bound)}",
        };
    }

    private static string Number(double? value) => value is { } number ? Text.Number(number, 10) : "-";

    private void PrintPivot(Pivot pivot)
    {
        ShowProgress("");
        if (pivot.Index == 1)
        {
            output.WriteLine();
            Row("pivot", "phase", "entering", "leaving", "step", "objective");
        }

        Row($"{pivot.Index}", $"{pivot.Phase}", pivot.Entering, pivot.Leaving ?? "-", Text.Number(pivot.Step), Number(pivot.Objective));
        foreach (var other in pivot.Left.Skip(1))
            Row("", "", "", other, "", "");
        output.Flush();
    }

    private void PrintMove(FinalMove move)
    {
        Row("then", "", "no pivot", "", "", Number(move.Objective));
        Remark(move.Message);
        if (move.Changes is [_, ..] changes)
            Remark($"That changes {Text.List(changes.Select(change => change.Key), most: 4)}.");
    }

    private void Remark(string text)
    {
        ShowProgress("");
        output.WriteLine($"{"",16}{Text.Printable(text)}");
    }

    private void Row(string index, string phase, string entering, string leaving, string step, string objective) =>
        output.WriteLine(
            $"  {index,5}  {phase,5}  {Text.Printable(entering).PadRight(nameWidth)}  {Text.Printable(leaving).PadRight(nameWidth)}  {step,12}  {objective,16}"
        );

    private void ShowProgress(string line)
    {
        if (terminal.IsInteractive && (progressWidth > 0 || line != ""))
            output.Write($"\r{line.PadRight(progressWidth)}\r");
        else if (line != "")
            output.WriteLine(line);
        progressWidth = line.Length;
        output.Flush();
    }
}
