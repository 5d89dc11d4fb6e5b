using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>Binds the statements in order, and checks that order.</summary>
internal sealed class ModelBinder
{
    private readonly SourceText source;
    private readonly DiagnosticBag diagnostics;
    private readonly List<StatementSyntax> statements;
    private readonly BindingContext context;
    private readonly ExpressionBinder expressions;
    private readonly ConstraintBinder constraints;
    private readonly Dictionary<string, Token> declarations = [];
    private readonly List<DataStatement> data = [];
    private ObjectiveSyntax? objective;
    private ModelClass modelClass;
    private bool knowsItsInputs = true;

    public ModelBinder(SourceText source, Action checkpoint)
    {
        (this.source, diagnostics) = (source, new(source));
        statements = new ModelParser(source, diagnostics, checkpoint).Parse();
        context = new(source, diagnostics, statements.OfType<DeclarationSyntax>(), checkpoint);
        expressions = new(context);
        constraints = new(context, expressions, statements.OfType<ConstraintSyntax>());
    }

    public BoundModel Bind()
    {
        var header = statements.OfType<HeaderSyntax>().FirstOrDefault();
        var place = context.Place(header?.Name.Span ?? default);
        CheckWhole(header);

        // A `data` statement may come before the names that it maps.
        foreach (var statement in statements.Where(statement => statement is not DataSyntax).Concat(statements.OfType<DataSyntax>()))
        {
            context.Checkpoint();
            context.Begin(statement.Span);
            try
            {
                Bind(statement);
            }
            catch (AbandonedException)
            {
                if (((statement as DeclarationSyntax)?.Name ?? (statement as BrokenSyntax)?.Name) is { } name)
                    context.MarkBroken(name.Text);
                knowsItsInputs &= !MayNameInput(statement);
            }
        }

        var model = new ModelSource(
            header?.Name.Text ?? "Model",
            modelClass,
            source.Path,
            source.Content,
            context.Places,
            [.. data.Select(file => file.File).Distinct()]
        );
        return new(model, header?.Comment ?? "", context.Symbols, data, context.Steps, diagnostics.InOrder())
        {
            Place = place,
            KnowsItsInputs = knowsItsInputs,
        };
    }

    private static bool MayNameInput(StatementSyntax statement) =>
        statement
            is SetSyntax
                or DataSyntax
                or ArraySyntax { Keyword.Text: "param" }
                or BrokenSyntax { Name: not null, First.Text: not ("var" or "let") }
                or BrokenSyntax { First.Text: "data" };

    private void CheckWhole(HeaderSyntax? header)
    {
        if (statements is [])
        {
            if (diagnostics.ErrorCount == 0)
            {
                context.Report(
                    Rule.StatementOrder,
                    default,
                    "The file is empty. A model starts with `model Name;`, declares its variables and has an objective."
                );
            }

            return;
        }

        if (header is null && statements[0] is not BrokenSyntax)
            context.Report(Rule.StatementOrder, statements[0].Span, "A model starts with its name: write `model Name;` first.");
        if (!statements.Exists(statement => statement is ObjectiveSyntax or BrokenSyntax))
        {
            context.Report(
                Rule.StatementOrder,
                (statements.Find(statement => statement is ConstraintSyntax) ?? statements[^1]).Span,
                "The model has no objective. Write `maximize` or `minimize` and an expression after the declarations."
            );
        }
    }

    private void Bind(StatementSyntax statement)
    {
        switch (statement)
        {
            case HeaderSyntax header:
                BindHeader(header);
                break;
            case DeclarationSyntax declaration:
                Declare(declaration);
                break;
            case DataSyntax file:
                data.Add(
                    new(
                        file.File.Text,
                        context.Place(file.File.Span),
                        BindingContext.BindAll(file.Mappings, mapping => BindMapping(mapping.Name, mapping.Heading)),
                        file.Sheet?.Text,
                        file.DecimalMark?.Text[0]
                    )
                );
                break;
            case ObjectiveSyntax goal:
                BindObjective(goal);
                break;
            case ConstraintSyntax constraint:
                constraints.Bind(constraint);
                break;
            default:
                throw new AbandonedException();
        }
    }

    private void BindHeader(HeaderSyntax header)
    {
        if (!ReferenceEquals(header, statements[0]) && statements[0] is not BrokenSyntax)
            throw context.Fail(Rule.StatementOrder, header.Span, "A file holds one model, and its header is the first statement.");
        if (header.Class is not { } word)
            return;
        var classes = Array.ConvertAll(Enum.GetValues<ModelClass>(), Text.Spelling);
        if (!classes.Contains(word.Text))
        {
            throw context.Fail(
                Rule.UnknownName,
                word.Span,
                $"{Text.Code(word.Text)} is not a class."
                    + (
                        Text.DidYouMean(word.Text, classes) is { Length: > 0 } suggestion
                            ? suggestion
                            : $" The classes are {Text.List(classes)}."
                    )
            );
        }

        modelClass = Enum.GetValues<ModelClass>()[Array.IndexOf(classes, word.Text)];
    }

    private void Declare(DeclarationSyntax syntax)
    {
        var name = syntax.Name;
        if (!declarations.TryAdd(name.Text, name))
        {
            // Later uses could mean either.
            context.Symbols.Remove(name.Text);
            throw context.Fail(
                Rule.DuplicateName,
                name.Span,
                $"{Text.Code(name.Text)} is already declared on line {context.LineOf(declarations[name.Text].Span)}."
            );
        }

        if (objective is not null && !context.IsKnown(name.Text))
        {
            context.Report(
                Rule.StatementOrder,
                name.Span,
                $"Declarations come before the objective. Move this above line {context.LineOf(objective.Span)}."
            );
        }

        context.Symbols[name.Text] = syntax is SetSyntax set
            ? new SetBinder(context, expressions).Bind(set)
            : new ArrayBinder(context, expressions, (ArraySyntax)syntax).Bind();
    }

    private ColumnMapping BindMapping(Token name, Token heading)
    {
        var target = context.Resolve(name, Scope.Empty);
        if (!BoundModel.IsInput(target) && target is not SetSymbol || target is SetSymbol { Axes.Length: > 1 })
        {
            throw context.Fail(
                Rule.WrongKind,
                name.Span,
                $"A column can hold a plain set, or a parameter without a formula, but {Text.Code(name.Text)} is neither."
            );
        }

        var across =
            heading.Kind == TokenKind.Name && target is ArraySymbol array ? Array.Find(array.Axes, set => set.Name == heading.Text) : null;
        return new(target, heading.Text, across, context.Place(heading.Span));
    }

    private void BindObjective(ObjectiveSyntax syntax)
    {
        if (objective is not null)
        {
            throw context.Fail(
                Rule.StatementOrder,
                syntax.Span,
                $"A model has one objective, and it is on line {context.LineOf(objective.Span)}."
            );
        }

        objective = syntax;
        var goal = expressions.Bind(syntax.Goal, Scope.Empty);
        if (!goal.Frame.IsScalar)
        {
            throw context.Fail(
                Rule.FreeIndex,
                goal.Span,
                $"The objective must be one number, but {context.Quote(goal.Span)} has one for each member of "
                    + $"{goal.Frame.Description}. Write `sum({context.Excerpt(goal.Span)})` to add them up, or subscripts to pick one."
            );
        }

        context.Add(new ObjectiveStep(syntax.Maximizes, goal.Plan, context.Place(goal.Span)));
    }
}
