using System.Text.Json.Nodes;
using Plm.Dsl.Syntax;
using Plm.Runtime.Reporting;
using TextMateSharp.Grammars;
using TextMateSharp.Internal.Grammars.Reader;
using TextMateSharp.Internal.Themes.Reader;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace Plm.Tests.Manual;

/// <summary>Runs the editor's grammar on a TextMate engine, found as VS Code finds it.</summary>
public class GrammarTests
{
    private static readonly IGrammar Grammar = new Registry(new Extension()).LoadGrammar("source.plm");

    [Theory]
    [InlineData("model Fees : ratio_sum; # a \"b", "model=storage Fees=entity ratio_sum=support ;=punctuation # a \"b=comment")]
    [InlineData(
        "set T = 1..n; var größe2 ≥ .5e-3",
        "set=storage T=entity ==keyword 1=constant ..=keyword ;=punctuation var=storage größe2=variable ≥=keyword .5e-3=constant"
    )]
    [InlineData("data \"#.xlsx\" sheet \"S\"", "data=storage \"#.xlsx\"=string sheet=keyword \"S\"=string")]
    [InlineData("maximise sum max + min(model, inf)", "maximise=keyword sum=support +=keyword min=support inf=constant")]
    [InlineData(
        "var integer binary; var n[S] integer",
        "var=storage integer=variable binary=keyword ;=punctuation var=storage n=variable integer=keyword"
    )]
    [InlineData("maximize integer*binary[j]", "maximize=keyword *=keyword")]
    [InlineData("subject to cap[j in J]: summary", "subject to=keyword cap=entity in=keyword")]
    public void Words_get_their_scopes_only_where_they_are_keywords(string line, string expected) =>
        Assert.Equal(expected, string.Join(' ', Scopes(line).Select(token => $"{token.Text}={token.Scope.Split('.')[0]}")));

    [Fact]
    public void It_agrees_with_the_lexer_on_the_numbers_and_texts_of_every_model()
    {
        var models = Directory
            .GetFiles(Repository.PathOf("examples"), "*.plm", SearchOption.AllDirectories)
            .Append(Repository.PathOf("tests/Generator/Models/tour.plm"));
        foreach (var source in models.Select(path => new SourceText(path, File.ReadAllText(path))))
        {
            Assert.Equal(
                new Lexer(source, new(source), () => { })
                    .Read()
                    .Where(token => token.Kind is TokenKind.Number or TokenKind.String)
                    .Select(token => token.Text),
                source
                    .Content.Split('\n')
                    .SelectMany(Scopes)
                    .Where(token => token.Scope is "constant.numeric.plm" or "string.quoted.double.plm")
                    .Select(token => token.Text.Trim('"'))
            );
        }
    }

    private static IEnumerable<(string Text, string Scope)> Scopes(string line) =>
        Grammar
            .TokenizeLine(line)
            .Tokens.Where(token => token.Scopes.Count > 1)
            .Select(token => (line[token.StartIndex..Math.Min(token.EndIndex, line.Length)], token.Scopes[^1]));

    private sealed class Extension : IRegistryOptions
    {
        public IRawGrammar GetGrammar(string scopeName)
        {
            var grammars = JsonNode.Parse(File.ReadAllText(Repository.PathOf("editors/vscode/package.json")))!["contributes"]!["grammars"]!;
            var path = (string)grammars.AsArray().Single(grammar => (string?)grammar!["scopeName"] == scopeName)!["path"]!;
            using var file = new StreamReader(Repository.PathOf($"editors/vscode/{path}"));
            return GrammarReader.ReadGrammarSync(file);
        }

        public IRawTheme? GetTheme(string scopeName) => null;

        public ICollection<string>? GetInjections(string scopeName) => null;

        public IRawTheme GetDefaultTheme() => ThemeReader.ReadThemeSync(new(new MemoryStream("{}"u8.ToArray())));
    }
}
