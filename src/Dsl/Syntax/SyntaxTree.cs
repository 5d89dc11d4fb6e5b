namespace Plm.Dsl.Syntax;

internal abstract record ExpressionSyntax(TextSpan Span);

internal sealed record NumberSyntax(double Value, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record StringSyntax(Token Token) : ExpressionSyntax(Token.Span);

internal sealed record NameSyntax(Token Name) : ExpressionSyntax(Name.Span);

internal sealed record SubscriptSyntax(Token Name, ExpressionSyntax[] Subscripts, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record CallSyntax(Token Name, ExpressionSyntax[] Arguments, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record BracketSyntax(ExpressionSyntax Inner, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record ListSyntax(ExpressionSyntax[] Items, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record PowerSyntax(ExpressionSyntax Base, ExpressionSyntax Exponent) : ExpressionSyntax(Base.Span.To(Exponent.Span));

/// <summary>Two factors or more, or one with a sign. The signs of all its factors are gathered in one.</summary>
internal sealed record ProductSyntax(bool Negated, Chained<ExpressionSyntax>[] Factors, TextSpan Span) : ExpressionSyntax(Span);

internal sealed record AdditionSyntax(Chained<ExpressionSyntax>[] Terms)
    : ExpressionSyntax(Terms[0].Operand.Span.To(Terms[^1].Operand.Span));

/// <summary><c>sum term</c>.</summary>
internal sealed record TotalSyntax(ExpressionSyntax Term, TextSpan Span) : ExpressionSyntax(Span);

/// <summary><c>sum(j in J) term</c>, or the same with <c>min</c> or <c>max</c>.</summary>
internal sealed record ReductionSyntax(Token Name, BinderSyntax[] Domain, ExpressionSyntax Term)
    : ExpressionSyntax(Name.Span.To(Term.Span));

/// <summary><c>S</c>, <c>i in S</c> or <c>(i, j) in S</c>, with the condition that follows it.</summary>
internal sealed record BinderSyntax(Token[] Names, Token Set, ConditionSyntax? Condition);

internal abstract record ConditionSyntax;

/// <summary>A chain such as <c>a &lt;= b &lt;= c</c>.</summary>
internal sealed record ComparisonSyntax(ExpressionSyntax[] Sides, Token[] Relations) : ConditionSyntax
{
    public TextSpan Span => Sides[0].Span.To(Sides[^1].Span);
}

internal sealed record MembershipSyntax(Token[] Names, Token Set) : ConditionSyntax;

internal sealed record NotSyntax(ConditionSyntax Operand) : ConditionSyntax;

internal sealed record JunctionSyntax(bool NeedsAll, ConditionSyntax[] Operands) : ConditionSyntax;

internal abstract record StatementSyntax
{
    public TextSpan Span { get; init; }

    public string Comment { get; init; } = "";
}

internal sealed record HeaderSyntax(Token Name, Token? Class) : StatementSyntax;

internal abstract record DeclarationSyntax(Token Name) : StatementSyntax;

/// <summary>A set. Each listed member is one token or, in a set of tuples, several.</summary>
internal sealed record SetSyntax(Token Name, Token[] Within, Token[][]? Members, (ExpressionSyntax First, ExpressionSyntax Last)? Range)
    : DeclarationSyntax(Name);

/// <summary>A <c>param</c>, <c>var</c> or <c>let</c>. Only a <c>var</c> may have a kind: <c>integer</c> or <c>binary</c>.</summary>
internal sealed record ArraySyntax(Token Keyword, Token Name, BinderSyntax[] Domain, Token? Kind, ClauseSyntax[] Clauses)
    : DeclarationSyntax(Name);

/// <summary>A relation, <c>default</c> or <c>in</c>, and what follows it.</summary>
internal sealed record ClauseSyntax(Token Word, ExpressionSyntax Value);

internal sealed record DataSyntax(Token File, Token? Sheet, Token? DecimalMark, MappingSyntax[] Mappings) : StatementSyntax;

internal sealed record MappingSyntax(Token Name, Token Heading);

internal sealed record ObjectiveSyntax(bool Maximizes, ExpressionSyntax Goal) : StatementSyntax;

internal sealed record ConstraintSyntax(Token? Name, BinderSyntax[] Domain, ComparisonSyntax Body) : StatementSyntax;

/// <summary>A statement whose error has been reported. What it seems to declare raises no further errors.</summary>
internal sealed record BrokenSyntax(Token First, Token? Name) : StatementSyntax;
