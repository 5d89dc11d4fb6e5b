using System.Diagnostics;
using Plm.Dsl.Binding;
using Plm.Dsl.Data;
using Plm.Dsl.Lowering;
using Plm.Runtime.Solving;
using Plm.Solvers;

namespace Plm.Dsl;

/// <summary>A .plm model with its data. The build, the command and the server all check and lower through this.</summary>
internal sealed class Compilation : IModelFile
{
    private readonly InputSink input;
    private readonly List<Diagnostic> found;
    private readonly bool dataIsSound;
    private readonly TimeSpan readTime;
    private volatile SharedConstraints? shared;

    public Compilation(ModelInput input)
        : this(BoundModel.Of(input.Path, input.Text), input) { }

    public Compilation(BoundModel model, ModelInput text)
    {
        var (start, diagnostics) = (Stopwatch.GetTimestamp(), new DiagnosticBag(model.Source.Text));
        (Model, input) = (model, new(model, diagnostics));
        if (model.KnowsItsInputs)
            new InputLoader(input).Load(text);
        dataIsSound = model.KnowsItsInputs && diagnostics.ErrorCount == 0;
        (found, readTime) = ([.. model.Diagnostics, .. diagnostics.InOrder()], Stopwatch.GetElapsedTime(start));
    }

    public BoundModel Model { get; }

    public InputData Data => input.Data;

    public CheckReport Check(TimeSpan? timeLimit = null, CancellationToken cancellation = default)
    {
        var (interpreter, diagnostics) = Lower(Data, cancellation);
        if (diagnostics.ErrorCount > 0)
            return CheckReport.OfErrors(Model.Source.Class, diagnostics.InOrder());
        var (built, budget) = (interpreter.HasObjective ? Finish(interpreter, diagnostics) : null, new Budget(timeLimit, cancellation));
        return interpreter.Missing.ToList() is var missing && missing.Count == 0 && built is not null
            ? built.CheckWithSubject(budget)
            : new ShapeVerdict(Model, missing, diagnostics.InOrder()).Decide(built?.Check(budget).Report);
    }

    public BuiltModel Build((string Parameter, string Member)? choice = null, CancellationToken cancellation = default)
    {
        var varying = choice is null ? null : Model.Symbols.GetValueOrDefault(choice.Value.Parameter) as ChoiceSymbol;
        if (choice is not null && shared is { } known && known.Choice == varying && known.Build(choice.Value.Member) is { } again)
            return again;
        var (interpreter, diagnostics) = Lower(choice is var (parameter, member) ? new(Data, parameter, member) : Data, cancellation);
        RequireSound(interpreter.Missing, diagnostics);
        var built = Finish(interpreter, diagnostics);
        if (varying is not null && SharedConstraints.Applies(Model, varying))
            shared = new(interpreter, built, varying);
        return built;
    }

    public List<string> MembersOf(string parameter)
    {
        var (interpreter, diagnostics) = Lower(Data, CancellationToken.None);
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

    private (Interpreter, DiagnosticBag) Lower(InputData data, CancellationToken cancellation)
    {
        var (interpreter, diagnostics) = (new Interpreter(Model, data, cancellation), new DiagnosticBag(Model.Source.Text));
        diagnostics.Add(found);
        if (dataIsSound)
            interpreter.Run(diagnostics);
        return (interpreter, diagnostics);
    }

    private BuiltModel Finish(Interpreter interpreter, DiagnosticBag diagnostics)
    {
        var built = interpreter.Built.Model.Finish();
        return built with { Warnings = diagnostics.InOrder(), BuildTime = built.BuildTime + readTime };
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
        if (input.Unused.Find(column => Text.DidYouMean(symbol.Name, [column.Heading]) != "") is ({ } heading, var file))
            return $"If the column {Text.Code(heading)} of {file} holds it, add `({symbol.Name} = \"{heading}\")` to the `data` statement.";
        return symbol switch
        {
            ChoiceSymbol => $"Choose a member with `--set {symbol.Name}=...`, or solve for every one with `--each {symbol.Name}`.",
            ArraySymbol { Axes: [] } => $"Give it with `--set {symbol.Name}=...` or in a data file, or give it a `default`.",
            _ => "No data file has a column for it. Name a file with `data \"...\";` or with `--data`.",
        };
    }
}
