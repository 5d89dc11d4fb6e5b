using Pidgin;

namespace Plm.Dsl.Syntax;

/// <summary>Parses one statement after another. After an error it goes on with the next, so each mistake gives one error.</summary>
internal sealed class ModelParser(SourceText source, DiagnosticBag diagnostics, Action checkpoint)
{
    /// <summary>Every pass over an expression recurses, and this keeps each well inside a thread's stack.</summary>
    public const int DeepestNesting = 64;

    private readonly List<Token> tokens = new Lexer(source, diagnostics, checkpoint).Read();
    private readonly List<StatementSyntax> statements = [];
    private bool seenObjective;
    private bool inConstraints;
    private int at;
    private int end;

    public List<StatementSyntax> Parse()
    {
        while (tokens[at].Kind != TokenKind.End)
        {
            if (tokens[at].Is(";"))
                at++;
            else if (tokens[at].OpensConstraints)
                (at, inConstraints) = (at + (tokens[at + 2].Is(":") ? 3 : 2), true);
            else
                ParseStatement();
        }

        return statements;
    }

    private static bool Ends(Token token) => token.Is(";") || token.OpensConstraints || token.Kind == TokenKind.End;

    /// <summary>Keywords are ordinary names too, but a name is never followed by another.</summary>
    private static bool StartsDeclaration(Token token) =>
        token.Kind == TokenKind.Name
        && StatementGrammar.ByKeyword.ContainsKey(token.Text)
        && token.Next.Kind is TokenKind.Name or TokenKind.String
        && !token.Next.Is("in");

    private void ParseStatement()
    {
        checkpoint();
        var first = tokens[at];
        for (end = Math.Max(end, at); !Ends(tokens[end]);)
            end++;
        if (Choose(first) is not { } parser || IsTooDeep())
        {
            Skip(at + 1);
            return;
        }

        var result = Parser
            .Map((statement, next) => new Parsed(statement, next), parser, Parser<Token>.CurrentOffset)
            .Parse(TokensOfStatement());
        var stop = at + (int)(result.Success ? result.Value.Next : result.Error?.ErrorOffset ?? 0);
        var (previous, found) = (tokens[Math.Max(at, stop - 1)], tokens[Math.Min(stop, end)]);
        if (
            result.Success
            && (
                stop == end || (found.StartsLine && found.Kind != TokenKind.Bad && (StartsDeclaration(found) || CouldStartStatement(found)))
            )
        )
        {
            if (stop != end)
                diagnostics.Add(Rule.MissingSemicolon, new(previous.Span.End, 1), "This statement needs a `;` at its end.");
            statements.Add(result.Value.Statement with { Span = first.Span.To(previous.Span), Comment = first.Comment });
            at = stop;
            return;
        }

        if (!tokens[at..end].Exists(token => token.Kind == TokenKind.Bad))
        {
            Report(
                result.Success ? ["`;`"] : [.. result.Error?.Expected.Select(expected => expected.Label).OfType<string>().Distinct() ?? []],
                previous,
                found
            );
        }

        Skip(at + 1);
    }

    /// <summary>One statement may be most of a large file.</summary>
    private IEnumerable<Token> TokensOfStatement()
    {
        for (var k = at; k <= end; k++)
        {
            checkpoint();
            yield return tokens[k];
        }
    }

    private bool CouldStartStatement(Token token) =>
        token.Kind == TokenKind.Name
            ? seenObjective || StatementGrammar.ByKeyword.ContainsKey(token.Text)
            : inConstraints && token.Kind == TokenKind.Number;

    private Parser<Token, StatementSyntax>? Choose(Token first)
    {
        if (inConstraints && !StartsDeclaration(first))
            return StatementGrammar.Constraint;
        if (first.Kind == TokenKind.Name && StatementGrammar.ByKeyword.TryGetValue(first.Text, out var parser))
        {
            seenObjective |= first.Text is "maximize" or "minimize" or "maximise" or "minimise";
            return parser;
        }

        if (seenObjective && tokens[at..end].Exists(token => token.IsRelation))
        {
            diagnostics.Add(Rule.StatementOrder, first.Span, "Write `subject to` between the objective and the first constraint.");
            inConstraints = true;
            return first.Next.Kind is TokenKind.Name or TokenKind.Bad && !first.Is("sum") ? null : StatementGrammar.Constraint;
        }

        var advice = first.Text is "max" or "min"
            ? $" Did you mean `{first.Text}imize`?"
            : WholeSlips.AtStart(first) ?? Text.DidYouMean(first.Text, StatementGrammar.ByKeyword.Keys);
        if (first.Kind != TokenKind.Bad)
        {
            diagnostics.Add(
                Rule.Syntax,
                first.Span,
                $"Expected `set`, `param`, `var`, `let`, `data`, `maximize` or `minimize`, but found {Describe(first)}.{advice}"
            );
        }

        return null;
    }

    /// <summary>A bracket nests until it closes. A power or a sum without brackets nests until its product ends.</summary>
    private bool IsTooDeep()
    {
        var (outer, depth) = (new Stack<int>([0]), 0);
        for (var k = at; k < end && (k == at || !StartsDeclaration(tokens[k])); k++)
        {
            var token = tokens[k];
            if (token.Is("(") || token.Is("["))
                outer.Push(++depth);
            else if ((token.Is(")") || token.Is("]")) && outer.Count > 1)
                depth = outer.Pop() - 1;
            else if (token.Is("^") || token.Is("sum") || token.Is("min") || token.Is("max"))
                depth++;
            else if (token.Is(",") || token.IsRelation || ((token.Is("+") || token.Is("-")) && k > at && EndsOperand(k - 1)))
                depth = outer.Peek();
            if (depth > DeepestNesting)
            {
                diagnostics.Add(
                    Rule.TooLarge,
                    token.Span,
                    $"Brackets, powers and sums are nested more than {DeepestNesting} deep here. Name a part with `let`."
                );
                return true;
            }
        }

        return false;
    }

    private bool EndsOperand(int position)
    {
        if (!tokens[position].Is(")"))
            return tokens[position].IsName || tokens[position].Kind == TokenKind.Number || tokens[position].Is("]");

        // In `sum(j in J) -x[j]` the sign opens the sum's term.
        var depth = 0;
        for (var k = position; k > at; k--)
        {
            depth +=
                tokens[k].Is(")") ? 1
                : tokens[k].Is("(") ? -1
                : 0;
            if (depth == 0 || (depth == 1 && tokens[k].Is("in")))
                return depth == 0;
        }

        return true;
    }

    private void Report(string[] expected, Token previous, Token found)
    {
        var advice =
            found.Is(":") && statements is not [.., ConstraintSyntax] && seenObjective && !inConstraints ? " The objective has no name."
            : found.Is("for") || found.Is("forall") ? " Indices go after a constraint's name: `cap[t in T]: ...`."
            : WholeSlips.Within(tokens[at], previous, found) is { } slip ? slip
            : previous.Is(",") && found.IsName && tokens[at].Text is "var" or "param" or "set"
                ? $" Each name needs its own `{tokens[at].Text}`."
            : found.Kind == TokenKind.Name && !found.IsName && expected is ["a name"]
                ? $" {Text.Code(found.Text)} is a word of the language."
            : (found.IsName || found.Is("(")) && (previous.Kind == TokenKind.Number || previous.Is(")")) && !found.StartsLine
                ? " A product needs a `*`."
            : found.IsName ? Text.DidYouMean(found.Text, ["default", "within", "subject"])
            : "";

        // What is missing belongs where the text stops, not on the line where the next statement starts.
        var place =
            found.StartsLine && found != previous && (Ends(found) || StartsDeclaration(found)) ? new(previous.Span.End, 1) : found.Span;
        var after = found == previous ? "" : $" after {Describe(previous)}";
        diagnostics.Add(
            Rule.Syntax,
            place,
            $"Expected {Text.List(expected.DefaultIfEmpty("an expression"), "or")}{after}, but found {Describe(found)}.{advice}"
        );
    }

    private string Describe(Token token) =>
        token.Kind == TokenKind.End ? "the end of the file"
        : token.OpensConstraints ? "`subject to`"
        : Text.Code(source.Excerpt(token.Span));

    /// <summary>Leaves a broken statement at its end, or where the next plainly starts.</summary>
    private void Skip(int from)
    {
        var first = tokens[at];
        for (at = from; at < end && !(tokens[at].StartsLine && StartsDeclaration(tokens[at]));)
            at++;
        var declares = first.Next.IsName && (StartsDeclaration(first) || !seenObjective) && !first.Text.StartsWith('m');
        statements.Add(new BrokenSyntax(first, declares ? first.Next : null) { Span = first.Span });
        if (first.Is("var") && WholeSlips.Meant(first.Next) is not null && first.Next.Next.IsName)
            statements.Add(new BrokenSyntax(first, first.Next.Next) { Span = first.Span });
        for (var name = first.Next; declares && name.Next.Is(",") && name.Next.Next.IsName; name = name.Next.Next)
            statements.Add(new BrokenSyntax(first, name.Next.Next) { Span = first.Span });
    }

    private sealed record Parsed(StatementSyntax Statement, long Next);
}
