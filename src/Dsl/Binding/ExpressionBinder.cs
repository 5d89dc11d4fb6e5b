using Plm.Dsl.Syntax;
using static Plm.Dsl.Binding.BindingContext;

namespace Plm.Dsl.Binding;

/// <summary>Turns an expression into the plan of one cell and the frame of all.</summary>
internal sealed class ExpressionBinder
{
    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["exp"] = Function.Exp,
        ["log"] = Function.Log,
        ["sqrt"] = Function.Sqrt,
        ["abs"] = Function.Abs,
        ["min"] = Function.Min,
        ["max"] = Function.Max,
        ["used"] = Function.Used,
    };

    private readonly BindingContext context;
    private readonly ProductBinder products;

    public ExpressionBinder(BindingContext context) =>
        (this.context, Frames, products, Domains) = (context, new(context), new(context, this), new(context, this));

    public FrameRules Frames { get; }

    public DomainBinder Domains { get; }

    public Operand Bind(ExpressionSyntax syntax, Scope scope)
    {
        context.Checkpoint();
        return syntax switch
        {
            NumberSyntax number => new(new Number(number.Value), Frame.Scalar, syntax.Span),
            NameSyntax name => BindName(name.Name, scope),
            SubscriptSyntax cell => BindCell(cell, scope),
            BracketSyntax bracket => Bind(bracket.Inner, scope) with { Span = syntax.Span, SummedOver = [] },
            AdditionSyntax addition => BindAddition(addition, scope),
            ProductSyntax product => products.Bind(product, scope, isTotalled: false),
            PowerSyntax power => Apply(Function.Power, BindAll([power.Base, power.Exponent], part => Bind(part, scope)), syntax.Span),
            TotalSyntax total => BindTotal(total.Term, scope, syntax.Span),
            ReductionSyntax reduction => BindReduction(reduction, scope),
            CallSyntax call => BindCall(call, scope),
            ListSyntax => throw context.Fail(
                Rule.WrongKind,
                syntax.Span,
                "A list can only give the values of a parameter, as in `param a[J] = [1, 2];`."
            ),
            _ => throw context.Fail(
                Rule.WrongKind,
                syntax.Span,
                $"{context.Quote(syntax.Span)} is text, which can only be a subscript or be compared with an index."
            ),
        };
    }

    /// <summary>An expression that must have no variables. The role names it in the error.</summary>
    public Operand BindConstant(ExpressionSyntax syntax, Scope scope, string role, string advice = "") =>
        Bind(syntax, scope) is { Plan.IsConstant: true } operand
            ? operand
            : throw context.Fail(
                Rule.NeedsConstant,
                syntax.Span,
                $"{role} must be constant, but {context.Quote(syntax.Span)} holds a variable.{advice}"
            );

    public Plan BindScalar(ExpressionSyntax syntax, Scope scope, string role) =>
        BindConstant(syntax, scope, role) is var operand && operand.Frame.IsScalar
            ? operand.Plan
            : throw context.Fail(
                Rule.FreeIndex,
                syntax.Span,
                $"{role} must be one number, but {context.Quote(syntax.Span)} runs over {operand.Frame.Description}. Write subscripts."
            );

    private Operand BindName(Token name, Scope scope)
    {
        if (context.FindIndices(name, scope) is { } indices)
        {
            return indices is [var index]
                ? new(new MemberValue(index, context.Place(name.Span)), Frame.Scalar, name.Span)
                : throw context.Fail(Rule.WrongKind, name.Span, $"{Text.Code(name.Text)} is a tuple, which can only be a subscript.");
        }

        if (!context.IsKnown(name.Text) && Functions.ContainsKey(name.Text))
        {
            throw context.Fail(
                Rule.WrongKind,
                name.Span,
                $"`{name.Text}` is a function, and needs its argument in brackets: `{name.Text}(...)`."
            );
        }

        var array = ResolveArray(name, scope);
        var frame = context.FrameOf(array.Sets);
        return new(Cell.Of(array, frame.Axes, context.Place(name.Span)), frame, name.Span);
    }

    private ArraySymbol ResolveArray(Token name, Scope scope) =>
        context.Resolve(name, scope) switch
        {
            ArraySymbol array => array,
            var other => throw context.Fail(
                Rule.WrongKind,
                name.Span,
                $"{Text.Code(name.Text)} is {Describe(other)}, and has no value here."
                    + (other is SetSymbol ? $" Its size is `sum(i in {other.Name}) 1`." : "")
            ),
        };

    private Operand BindCell(SubscriptSyntax syntax, Scope scope)
    {
        if (scope.Find(syntax.Name.Text) is not null)
        {
            throw context.Fail(
                Rule.WrongKind,
                syntax.Name.Span,
                $"{Text.Code(syntax.Name.Text)} is an index here, so it takes no subscripts. Give the index another name."
            );
        }

        var array = ResolveArray(syntax.Name, scope);
        return new(new Cell(array, Domains.BindSubscripts(array, syntax, scope), context.Place(syntax.Span)), Frame.Scalar, syntax.Span);
    }

    private Operand BindAddition(AdditionSyntax syntax, Scope scope)
    {
        var opened = syntax.Terms[0].Operand is TotalSyntax;
        var terms = BindAll(syntax.Terms, term => opened ? BindTotal(term.Operand, scope, term.Operand.Span) : Bind(term.Operand, scope));
        return new(
            new Addition([.. terms.Select((term, k) => new Chained<Plan>(syntax.Terms[k].Inverts, term.Plan))]),
            Frames.CellByCell(terms),
            syntax.Span
        );
    }

    private Operand BindTotal(ExpressionSyntax syntax, Scope scope, TextSpan span) =>
        Reduce(null, syntax is ProductSyntax product ? products.Bind(product, scope, isTotalled: true) : Bind(syntax, scope), span);

    private Operand Reduce(Function? function, Operand cells, TextSpan span) =>
        new(
            cells.Frame.IsScalar ? cells.Plan : new Reduction(function, cells.Frame.Loops(), cells.Plan, context.Place(span)),
            Frame.Scalar,
            span
        )
        {
            SummedOver = function is null ? [.. cells.Frame.Axes.Select(axis => axis.Set), .. cells.SummedOver] : [],
        };

    private Operand BindReduction(ReductionSyntax syntax, Scope scope)
    {
        var domain = Domains.Bind(syntax.Domain, scope, needsNames: true);
        var body = Bind(syntax.Term, domain.Scope);
        if (Array.Find(domain.Indices, index => body.Frame.CountOf(index.Set) > 0) is { } named)
        {
            throw context.Fail(
                Rule.IndexMismatch,
                body.Span,
                $"{context.Quote(body.Span)} leaves {Text.Code(named.Set.Name)} free, although the `{syntax.Name.Text}` "
                    + $"names it {Text.Code(named.Name)}. Write the subscript `[{named.Name}]` on each array over that set."
            );
        }

        Function? function = syntax.Name.Is("sum") ? null : Functions[syntax.Name.Text];
        return new(new Reduction(function, domain.Loops, body.Plan, context.Place(syntax.Span)), body.Frame, syntax.Span);
    }

    private Operand BindCall(CallSyntax syntax, Scope scope)
    {
        var name = syntax.Name.Text;
        if (!Functions.TryGetValue(name, out var function) && name != "sum")
        {
            var advice = context.Symbols.GetValueOrDefault(name) is ArraySymbol array
                ? array.Axes.Length > 0
                    ? " Subscripts go in square brackets."
                    : " A product needs a `*`."
                : name == "ln"
                    ? " Did you mean `log`?"
                    : Text.DidYouMean(name, [.. Functions.Keys, "sum"]);
            throw context.Fail(
                Rule.UnknownName,
                syntax.Name.Span,
                $"{Text.Code(name)} is not a function.{(advice == "" ? $" The functions are {Text.List(Functions.Keys, most: 10)}." : advice)}"
            );
        }

        if (syntax.Arguments.Length > 1 && (name == "sum" || function is not (Function.Min or Function.Max)))
            throw context.Fail(Rule.WrongCount, syntax.Span, $"`{name}` takes one argument, but has {syntax.Arguments.Length} here.");
        if (name == "sum")
            return BindTotal(syntax.Arguments[0], scope, syntax.Span);
        var arguments = BindAll(syntax.Arguments, argument => Bind(argument, scope));
        return function is Function.Min or Function.Max && arguments is [var only]
            ? Reduce(function, only, syntax.Span)
            : Apply(function, arguments, syntax.Span);
    }

    private Operand Apply(Function function, Operand[] arguments, TextSpan span) =>
        new(new Call(function, [.. arguments.Select(argument => argument.Plan)], context.Place(span)), Frames.CellByCell(arguments), span);
}
