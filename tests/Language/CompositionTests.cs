using System.Text;
using Plm.CompilerServices;

namespace Plm.Tests.Language;

public class CompositionTests
{
    private const string Composed = "Z\u00FCrich";
    private const string Apart = "Zu\u0308rich";

    [Theory]
    [InlineData(Composed, Apart)]
    [InlineData(Apart, Composed)]
    [InlineData("\uC11C\uC6B8", "\u1109\u1165\u110B\u116E\u11AF")]
    [InlineData("Vi\u1EC7t", "Vie\u0302\u0323t")]
    [InlineData("\u30AC", "\u30AB\u3099")]
    public void Two_compositions_are_one_member_with_its_first_spelling(string first, string second)
    {
        const string Rest = "param c[J] default 1; param w[J] default 1; data \"a.csv\"; var x[J]; maximize (c*w)*x;";
        var expected = $"6 x[{first}]";
        Assert.Equal(
            expected,
            Objective(Run.Input($"model M; set J; {Rest}", ("a.csv", $"J,c\n{first},2"), ("b.csv", $"J,w\n{second},3")))
        );
        Assert.Equal(expected, Objective(Run.Input($"model M; set J; {Rest}", ("a.csv", $"J,c\n{first},2")).With(($"w[{second}]", "3"))));
        Assert.Equal(expected, Objective(Run.Input($"model M; set J = {{\"{first}\"}}; {Rest}", ("a.csv", $"J,c,w\n{second},2,3"))));
        Assert.Equal(
            expected,
            Objective(
                Run.Input(
                    $"model M; set J = {{\"{first}\"}}; param c[J]; data \"a.csv\"; var x[J]; maximize c*x;",
                    ("a.csv", $"{second}\n6")
                )
            )
        );
        Assert.Equal(
            expected,
            Objective(
                Run.Input(
                    $"model M; set J; data \"a.csv\"; var x[J]; maximize 5*x[\"{second}\"] + sum(j in J: j = \"{second}\") x[j];",
                    ("a.csv", $"J\n{first}")
                )
            )
        );
        Assert.Equal("PLM3004", Run.Error(Run.Input($"model M; set J; {Rest}", ("a.csv", $"J,c\n{first},2\n{second},3"))).Code);
        Assert.Equal("PLM2002", Run.Error(Run.Input($"model M; set J = {{\"{first}\", \"{second}\"}}; var x[J]; maximize sum x;")).Code);
    }

    [Fact]
    public void Letters_that_only_look_alike_stay_apart() =>
        Assert.All(["Zurich", "Z\u00F9rich", "Z\u0171rich"], other => Assert.False(Composition.AreSame(Composed, other)));

    /// <summary>The system's own tables are the oracle. Compatibility ideographs are kept apart on purpose.</summary>
    [Fact]
    public void Every_character_decomposes_as_unicode_says()
    {
        var letters = Enumerable
            .Range(0, 0xFDD0)
            .Select(code => (char)code)
            .Where(c => !char.IsSurrogate(c) && c is not (>= '\uF900' and <= '\uFAFF'));
        Assert.Equal(Apart, Composed.Normalize(NormalizationForm.FormD));
        Assert.DoesNotContain(letters, c => Composition.Decomposed($"{c}") != $"{c}".Normalize(NormalizationForm.FormD));
        var marks = Enumerable.Range(0x300, 0x70).Select(code => (char)code).ToList();
        Assert.DoesNotContain(marks.SelectMany(_ => marks, (a, b) => $"\u00EA{a}{b}"), text =>
            Composition.Decomposed(text) != text.Normalize(NormalizationForm.FormD)
        );
    }

    private static string Objective(ModelInput input)
    {
        var built = Run.Build(input);
        Assert.Empty(built.Warnings);
        return ProblemText.Objective(built);
    }
}
