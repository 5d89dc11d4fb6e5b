using System.Diagnostics;
using Plm.Dsl.Binding;
using Plm.Dsl.Data;
using Plm.Dsl.Lowering;
using Plm.Runtime.Solving;
using Plm.Solvers;

namespace Plm.Dsl;

/// <summary>
/// A .plm model with its data. The build, the command and the server all check and lower through this. Nothing is bound or read until a
/// call needs it, so that call's token can stop the work.
/// </summary>
internal sealed class Compilation(BoundModel? bound, ModelInput input) : IModelFile
{
    private readonly Lock reading = new();
    private volatile Inputs? inputs;
    private volatile SharedConstraints? shared;

    public Compilation(ModelInput input)
        : this(null, input) { }

    public BoundModel Model => Loaded.Sink.Model;

    public InputData Data => Loaded.Sink.Data;

    private Inputs Loaded => inputs ?? Read(() => { });

    /// <summary>
    /// Binds the model and reads its data, once. If the checkpoint throws, nothing is kept and the next call starts again.
    /// </summary>
    public Inputs Read(Action checkpoint)
    {
        lock (reading)
        {
            if (inputs is not null)
                return inputs;
            var model = bound ?? BoundModel.Of(input.Path, input.Text, checkpoint);
            var (start, sink) = (Stopwatch.GetTimestamp(), new InputSink(model, new(model.Source.Text), checkpoint));
            if (model.KnowsItsInputs)
                new InputLoader(sink).Load(input);
            return inputs = new(sink, [.. model.Diagnostics, .. sink.Diagnostics.InOrder()], Stopwatch.GetElapsedTime(start));
        }
    }

    public CheckReport Check(TimeSpan? timeLimit = null, CancellationToken cancellation = default)
    {
        var (interpreter, diagnostics) = Lower(null, cancellation);
        if (diagnostics.ErrorCount > 0)
            return CheckReport.OfErrors(Model.Source.Class, diagnostics.InOrder());
        var (built, budget) = (interpreter.HasObjective ? Finish(interpreter, diagnostics) : null, new Budget(timeLimit, cancellation));
        return interpreter.Missing.ToList() is var missing && missing.Count == 0 && built is not null
            ? built.CheckWithSubject(budget)
            : new ShapeVerdict(Model, missing, diagnostics.InOrder()).Decide(built?.Check(budget).Report);
    }

    public BuiltModel Build((string Parameter, string Member)? choice = null, CancellationToken cancellation = default)
    {
        var symbols = Read(Checkpoint.Of(cancellation)).Sink.Model.Symbols;
        var varying = choice is null ? null : symbols.GetValueOrDefault(choice.Value.Parameter) as ChoiceSymbol;
        if (choice is not null && shared is { } known && known.Choice == varying && known.Build(choice.Value.Member) is { } again)
            return again;
        var (interpreter, diagnostics) = Lower(choice, cancellation);
        RequireSound(interpreter.Missing, diagnostics);
        var built = Finish(interpreter, diagnostics);
        if (varying is not null && SharedConstraints.Applies(Model, varying))
            shared = new(interpreter, built, varying);
        return built;
    }

    public List<string> MembersOf(string parameter)
    {
        var (interpreter, diagnostics) = Lower(null, CancellationToken.None);
        var choice = Model.Symbols.GetValueOrDefault(parameter) as ChoiceSymbol;
        if (choice is not { IsFixed: false } && diagnostics.ErrorCount == 0)
        {
            var choices = Model
                .Symbols.Values.Where(symbol => symbol is ChoiceSymbol { IsFixed: false })
                .Select(symbol => Text.Code(symbol.Name))
                .ToList();
            diagnostics.Add(
                Rule.BadSetting.At(
                    new("--each", 1, 1),
                    $"{Text.Code(parameter)} is not an input that stands for a member, as `param target in Unit;` is. "
                        + (choices.Count == 0 ? "The model has none." : $"The model has {Text.List(choices)}.")
                )
            );
        }

        RequireSound(interpreter.Missing.Where(symbol => symbol != choice), diagnostics);
        return choice is null ? [] : [.. interpreter.Built.Labels(choice.Index.Set).Labels];
    }

    private (Interpreter, DiagnosticBag) Lower((string Parameter, string Member)? choice, CancellationToken cancellation)
    {
        var (sink, found, _) = Read(Checkpoint.Of(cancellation));
        var data = choice is var (parameter, member) ? new(sink.Data, parameter, member) : sink.Data;
        var (interpreter, diagnostics) = (new Interpreter(Model, data, cancellation), new DiagnosticBag(Model.Source.Text));
        diagnostics.Add(found);
        if (Model.KnowsItsInputs && sink.Diagnostics.ErrorCount == 0)
            interpreter.Run(diagnostics, Checkpoint.Of(cancellation));
        return (interpreter, diagnostics);
    }

    private BuiltModel Finish(Interpreter interpreter, DiagnosticBag diagnostics)
    {
        var built = interpreter.Built.Model.Finish();
        return built with { Warnings = diagnostics.InOrder(), BuildTime = built.BuildTime + Loaded.Time };
    }

    private void RequireSound(IEnumerable<Symbol> missing, DiagnosticBag diagnostics)
    {
        // A set has no members when the table of a parameter over it is missing, and that is the one mistake.
        var absent = diagnostics.ErrorCount == 0 ? missing.ToList() : [];
        foreach (var symbol in absent.Except(absent.OfType<ArraySymbol>().SelectMany(array => array.Sets.Concat(array.Axes))))
        {
            diagnostics.Add(
                Rule.MissingValue.At(
                    Model.Source.Locate(symbol.Place),
                    $"{Text.Code(symbol.Name)} has no {(symbol is SetSymbol ? "members" : "value")}. {HowToSupply(symbol)}"
                )
            );
        }

        if (diagnostics.ErrorCount > 0)
            throw new ModelException(CheckReport.OfErrors(Model.Source.Class, diagnostics.InOrder()));
    }

    private string HowToSupply(Symbol symbol)
    {
        if (Loaded.Sink.Unused.Find(column => Text.DidYouMean(symbol.Name, [column.Heading]) != "") is ({ } heading, var file))
            return $"If the column {Text.Code(heading)} of {file} holds it, add `({symbol.Name} = \"{heading}\")` to the `data` statement.";
        return symbol switch
        {
            ChoiceSymbol => $"Choose a member with `--set {symbol.Name}=...`, or solve for every one with `--each {symbol.Name}`.",
            ArraySymbol { Axes: [] } => $"Give it with `--set {symbol.Name}=...` or in a data file, or give it a `default`.",
            _ => "No data file has a column for it. Name a file with `data \"...\";` or with `--data`.",
        };
    }

    /// <summary>The data, the diagnostics of the model and its data, and how long the reading took.</summary>
    internal sealed record Inputs(InputSink Sink, List<Diagnostic> Found, TimeSpan Time);
}
