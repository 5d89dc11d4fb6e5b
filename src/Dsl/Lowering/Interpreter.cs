using Plm.Dsl.Binding;
using Scope = Plm.Dsl.Plans.LoopScope<Plm.Dsl.Lowering.Slot>;

namespace Plm.Dsl.Lowering;

/// <summary>Runs a bound model's steps on data. A step that fails, or lacks an input, takes only the steps that need it along.</summary>
internal sealed class Interpreter
{
    private readonly BoundModel model;
    private readonly PlanCompiler plans;
    private readonly HashSet<string> supplied;
    private Scope scope = new();

    public Interpreter(BoundModel model, InputData data, CancellationToken cancellation)
    {
        (this.model, Built) = (model, new(new(model.Source, data)));
        (plans, supplied) = (
            new(Built, cancellation),
            [.. data.Columns.Select(column => column.Parameter), .. data.Choices.Keys, .. data.Sets.Select(set => set.Name)]
        );
    }

    public Workspace Built { get; }

    /// <summary>The inputs that neither the data nor a default gives.</summary>
    public IEnumerable<Symbol> Missing => model.Symbols.Values.Where(IsMissing);

    public bool HasObjective { get; private set; }

    private ProblemBuilder Builder => Built.Model;

    public void Run(DiagnosticBag diagnostics, Action checkpoint)
    {
        foreach (var step in model.Steps.Where(step => step.Uses.All(Built.Has) && (step.Defines is null || !IsMissing(step.Defines))))
        {
            checkpoint();
            try
            {
                if (Run(step) is { } value && step.Defines is { } symbol)
                    Built.Add(symbol, value);
            }
            catch (ModelException refusal)
            {
                Builder.Math.Forget();
                diagnostics.Add(refusal.Report.Diagnostics);
                if (refusal.Report.Diagnostics[0].Code == Rule.TooLarge.Code)
                    return;
            }
        }
    }

    /// <summary>After a run without errors: the objective with another member for a parameter, or null if that gives an error.</summary>
    public Solvers.Model.Formula? ObjectiveFor(ChoiceSymbol choice, string member)
    {
        if (Built.Labels(choice.Index.Set).Find(member) is not (>= 0 and var position))
            return null;
        try
        {
            Builder.Math.Work = 0;
            var goal = new PlanCompiler(Built, CancellationToken.None).Formula(
                model.Steps.OfType<ObjectiveStep>().Single().Goal,
                scope.With(choice.Index, new() { Value = position })
            )();
            return goal.Formula.IsFinite && !Builder.Math.HasFailed ? goal.Formula : null;
        }
        catch (ModelException)
        {
            return null;
        }
        finally
        {
            Builder.Math.Forget();
        }
    }

    private bool IsMissing(Symbol symbol) =>
        BoundModel.IsInput(symbol)
        && symbol is not (ArraySymbol { HasDefault: true } or ChoiceSymbol { Fallback: not null })
        && !supplied.Contains(symbol.Name);

    private object? Run(Step step)
    {
        switch (step)
        {
            case SetStep(var set):
                return BuildSet(set);
            case RangeStep(var set, var first, var last):
                return Builder.Range(set.Name, step.At, plans.Number(first, scope)(), plans.Number(last, scope)());
            case DerivedSetStep(var set, var loops, var indices):
                var tuples = ProblemBuilder.Tuples(set.Name, Array.ConvertAll(set.Axes, Built.Labels));
                ForEach(step, loops, inside => With(Members(indices, inside), members => () => tuples.Add(members())));
                return tuples;
            case ChoiceStep(var choice):
                scope = scope.With(
                    choice.Index,
                    new() { Value = Builder.Choice(choice.Name, Built.Labels(choice.Index.Set), step.At, choice.Fallback) }
                );
                return choice;
            case ParameterStep parameter:
                return BuildParameter(parameter);
            case VariableStep(var variable):
                return Builder.Variable(variable.Name, variable.Takes, step.At, Built.Sets(variable));
            case BoundsStep(var loops, var cell, var limits):
                var bounded = (Variable)Built.Array(cell.Array);
                ForEachLimit(step, loops, cell, limits, (place, relation, value) =>
                {
                    if (relation == ">=")
                        bounded.AtLeast(place, value);
                    else
                        bounded.AtMost(place, value);
                });
                return null;
            case DefinitionStep(var loops, var cell, var body):
                var definition = Builder.Definition(cell.Array.Name, step.At, Built.Sets(cell.Array));
                ForEach(step, loops, inside =>
                    With((Cell: Locate(definition, cell, inside), Body: plans.Formula(body, inside)), part =>
                        () => definition[part.Cell()] = part.Body()
                    )
                );
                return definition;
            case ObjectiveStep(var maximizes, var goal, _):
                Action<Expression, int> state = maximizes ? Builder.Maximize : Builder.Minimize;
                state(plans.Formula(goal, scope)(), step.At);
                HasObjective = true;
                return null;
            default:
                BuildConstraint((ConstraintStep)step);
                return null;
        }
    }

    private static Action With<T>(T compiled, Func<T, Action> body) => body(compiled);

    private static Func<int[]> Members(Index[] indices, Scope inside)
    {
        var (members, parts) = (
            new int[indices.Length],
            Array.ConvertAll(indices, index => inside[index]).Select(Func<int> (slot) => () => slot.Value).ToArray()
        );
        return () => PlanCompiler.Fill(members, parts);
    }

    /// <summary>Like the compiler's own, for an array that is still being built.</summary>
    private static Func<int> Locate(ModelArray array, Cell cell, Scope inside)
    {
        var members = Members([.. cell.FreeIndices], inside);
        return inside.TryLocate(cell, out var slot) ? () => slot.Value : () => array.Cell(cell.At, members());
    }

    private void ForEach(Step step, Loop[] loops, Func<Scope, Action> body) => plans.Loops.Compile(loops, scope, step.At, body)();

    private void ForEachLimit(
        Step step,
        Loop[] loops,
        Cell cell,
        Limit[] limits,
        Action<int, string, double> apply,
        ModelArray? array = null
    ) => ForEach(step, loops, inside =>
        {
            var (locate, values) = (
                Locate(array ?? Built.Array(cell.Array), cell, inside),
                Array.ConvertAll(limits, limit => (limit.Relation, Value: plans.Number(limit.Value, inside)))
            );
            return () =>
            {
                foreach (var (relation, value) in values)
                    apply(locate(), relation, value());
            };
        });

    private IndexSet BuildSet(SetSymbol set)
    {
        if (!set.HasTuples)
        {
            return set.Kind == SetKind.Data
                ? Builder.DataSet(set.Name)
                : Builder.ListedSet(set.Name, set.Place, [.. set.Listed.Select(member => member[0])]);
        }

        var axes = Array.ConvertAll(set.Axes, Built.Labels);
        if (set.Kind == SetKind.Data)
            return Builder.DataTuples(set.Name, axes);
        var tuples = ProblemBuilder.Tuples(set.Name, axes);
        foreach (var member in set.Listed)
            tuples.Add([.. member.Zip(axes, (label, axis) => Builder.Member(axis, label, set.Place))]);
        return tuples;
    }

    private Parameter BuildParameter(ParameterStep step)
    {
        var parameter = Builder.Parameter(step.Cell.Array.Name, step.At, Built.Sets(step.Cell.Array));
        if (step.List is { } list)
            parameter.Fill([.. list.Values.Select(value => plans.Number(value, scope)())], list.At, list.Lengths);
        else if (step.Value is { } value)
            ForEach(step, step.Loops, inside => Filling(Locate(parameter, step.Cell, inside), plans.Number(value, inside)));
        else
            parameter.RequireAll();
        if (step.Limits.Length > 0)
            ForEachLimit(step, step.Loops, step.Cell, step.Limits, parameter.Require, parameter);
        return parameter;

        Action Filling(Func<int> locate, Func<double> value) =>
            () =>
            {
                if (locate() is var cell && parameter.IsMissing(cell))
                    parameter[cell] = value();
            };
    }

    private void BuildConstraint(ConstraintStep step)
    {
        var rows = Builder.Constraint(step.Name, step.At, [.. step.Keys.Select(key => Built.Labels(key.Set))]);
        ForEach(step, step.Loops, inside =>
        {
            var (lower, body, upper, keys) = (
                plans.Number(step.Lower, inside),
                plans.Formula(step.Body, inside),
                plans.Number(step.Upper, inside),
                Members(step.Keys, inside)
            );
            return step.IsEquation ? () => rows.AddEquation(body(), upper(), keys()) : () => rows.Add(lower(), body(), upper(), keys());
        });
    }
}
