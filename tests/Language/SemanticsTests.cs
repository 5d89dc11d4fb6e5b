namespace Plm.Tests.Language;

public class SemanticsTests
{
    private const string Prelude = """
        model M;
        set I = {a, b}; set J = 1..3;
        set Arc within (I, J) = {(a, 1), (a, 3), (b, 2)};
        param A[I, J] = [[1, 2, 3], [4, 5, 6]];
        param p[J] = [2, 3, 5]; param r[I] = [7, 11]; param k[Arc] = [10, 20, 30];
        var x[J]; var y[I, J]; var f[Arc]; var z;

        """;

    [Theory]
    [InlineData("p*x", "2 x[1] + 3 x[2] + 5 x[3]")]
    [InlineData("2*p*x - z + 1", "4 x[1] + 6 x[2] + 10 x[3] + -1 z + 1")]
    [InlineData("z * -p[2]", "-3 z")]
    [InlineData("2 * -p*x", "-4 x[1] + -6 x[2] + -10 x[3]")]
    [InlineData("(p*p)*x", "4 x[1] + 9 x[2] + 25 x[3]")]
    [InlineData("sum p^2*x", "4 x[1] + 9 x[2] + 25 x[3]")]
    [InlineData("sum A*x", "5 x[1] + 7 x[2] + 9 x[3]")]
    [InlineData("sum r*A*x", "51 x[1] + 69 x[2] + 87 x[3]")]
    [InlineData("sum x + 1", "1 x[1] + 1 x[2] + 1 x[3] + 1")]
    [InlineData("sum(x + 1)", "1 x[1] + 1 x[2] + 1 x[3] + 3")]
    [InlineData("sum x - r + z", "1 x[1] + 1 x[2] + 1 x[3] + 1 z + -18")]
    [InlineData("sum k*f", "10 f[a,1] + 20 f[a,3] + 30 f[b,2]")]
    [InlineData("sum A*f", "1 f[a,1] + 3 f[a,3] + 5 f[b,2]")]
    [InlineData("sum k*y", "10 y[a,1] + 20 y[a,3] + 30 y[b,2]")]
    [InlineData("sum(j in J) j*x[j] + z", "1 x[1] + 2 x[2] + 3 x[3] + 1 z")]
    [InlineData("sum(j in J: j > 1) (x[j] - 2*x[j - 1])", "-2 x[1] + -1 x[2] + 1 x[3]")]
    [InlineData("sum(i in J, j in J: i < j) x[i]", "2 x[1] + 1 x[2]")]
    [InlineData("sum(j in J: j = 1 or (j > 2 and not p[j] < 5)) x[j]", "1 x[1] + 1 x[3]")]
    [InlineData("sum(i in I, j in J: not (i, j) in Arc and i != a) y[i, j]", "1 y[b,1] + 1 y[b,3]")]
    [InlineData("sum(j in J: (p[j] + 1) * 2 >= 8) x[j]", "1 x[2] + 1 x[3]")]
    [InlineData("sum(i in I: i = \"a\") sum((i, j) in Arc) f[i, j]", "1 f[a,1] + 1 f[a,3]")]
    [InlineData("sum(e in Arc) k[e]*f[e]", "10 f[a,1] + 20 f[a,3] + 30 f[b,2]")]
    [InlineData("y[b, 2] + y[\"a\", 1 + 2]", "1 y[a,3] + 1 y[b,2]")]
    [InlineData("(max(j in J) p[j])*z + min(p) + max(1, 4, 2)", "5 z + 6")]
    [InlineData("-2^2*z + 2^-1 + 2^3^0", "-4 z + 2.5")]
    [InlineData("z/4/2 + sqrt(16) + abs(-1) + exp(0) + log(1)", "0.125 z + 6")]
    [InlineData("(0.1 + 0.2)*z - 0.3*z", "0")]
    [InlineData("3·z − .5", "3 z + -0.5")]
    [InlineData("2*z/p*x", "2 Quotient(1 z, 2 x[1] + 3 x[2] + 5 x[3])")]
    [InlineData("sum r*k*f/A*f", "7 Quotient(10 f[a,1] + 20 f[a,3], 1 f[a,1] + 3 f[a,3]) + 11 Quotient(30 f[b,2], 5 f[b,2])")]
    [InlineData("p*used(x)", "2 Used(1 x[1]) + 3 Used(1 x[2]) + 5 Used(1 x[3])")]
    public void An_objective_lowers_to(string objective, string expected) =>
        Assert.Equal(expected, ProblemText.Objective(Run.Build($"{Prelude} maximize {objective};")));

    [Theory]
    [InlineData("A*x <= r", "c1[a]: 1 x[1] + 2 x[2] + 3 x[3] <= 7", "c1[b]: 4 x[1] + 5 x[2] + 6 x[3] <= 11")]
    [InlineData("band: 1 <= z <= 2", "band: 1 <= 1 z <= 2")]
    [InlineData("band: 2 ≥ z ≥ 1", "band: 1 <= 1 z <= 2")]
    [InlineData("4 >= z; z == 3", "c1: 1 z <= 4", "c2: 3 <= 1 z <= 3")]
    [InlineData("up: x[1] <= x[2] <= z", "up.1: 1 x[1] + -1 x[2] <= 0", "up.2: 1 x[2] + -1 z <= 0")]
    [InlineData("step[j in J: j > 2]: x[j] >= x[j - 1]", "step[3]: 0 <= -1 x[2] + 1 x[3]")]
    [InlineData("out[i in I]: sum((i, j) in Arc) f[i, j] = r[i]", "out[a]: 7 <= 1 f[a,1] + 1 f[a,3] <= 7", "out[b]: 11 <= 1 f[b,2] <= 11")]
    [InlineData("cap: f <= A", "cap[a,1]: 1 f[a,1] <= 1", "cap[a,3]: 1 f[a,3] <= 3", "cap[b,2]: 1 f[b,2] <= 5")]
    [InlineData("cap[I]: k*f <= r", "cap[a]: 10 f[a,1] + 20 f[a,3] <= 7", "cap[b]: 30 f[b,2] <= 11")]
    [InlineData("mix: 2*z / sum(x) + 1 >= 4", "mix: 3 <= (2 z) / (1 x[1] + 1 x[2] + 1 x[3])")]
    [InlineData("z <= 1; c1: z >= 0", "c1_: 1 z <= 1", "c1: 0 <= 1 z")]
    public void Constraints_lower_to(string constraints, params string[] expected) =>
        Assert.Equal(expected, ProblemText.Rows(Run.Build($"{Prelude} maximize z subject to {constraints};")));

    [Theory]
    [InlineData("set N = 1..2; param Q[N, N] = [[1, 2], [3, 4]]; var x[N]; let y = Q*x; maximize y[1]", "1 x[1] + 2 x[2]")]
    [InlineData("set J = 1..2; param c[J] = [3, 5]; var x[J]; let y[j in J] = (c - c[j])*x; maximize y[1] - y[2]", "2 x[1] + 2 x[2]")]
    [InlineData("param n = 3; set T = n - 1..n; param w[t in T] = 1/t; var x[T]; maximize 6*w*x", "3 x[2] + 2 x[3]")]
    [InlineData("set N = 1..3; var x[i in N, j in N: i < j]; maximize sum x", "1 x[1,2] + 1 x[1,3] + 1 x[2,3]")]
    [InlineData("set U = {a, \"b c\"}; param target in U default \"b c\"; var x[U]; maximize x[target]", "1 x[b c]")]
    [InlineData(
        "param value = 2; var min_weapons; var data; var größe; maximize value*min_weapons + data + größe",
        "2 min_weapons + 1 data + 1 größe"
    )]
    [InlineData("set S = {2.5, 10.5}; var x[S]; maximize sum(s in S, r in S: s < r) x[s] s.t. sum x <= 1", "1 x[2.5]")]
    [InlineData("set C = {007, 7}; var x[C]; maximize x[007] + 2*x[7]", "1 x[007] + 2 x[7]")]
    public void A_whole_model_lowers_to(string body, string expected) =>
        Assert.Equal(expected, ProblemText.Objective(Run.Build($"model M; {body};")));

    [Fact]
    public void Work_follows_the_nonzeros()
    {
        // Visiting all pairs, or adding the total up again for each cell, would pass the limit on work a hundred times over.
        var arcs = "I,J,c\n" + string.Concat(Enumerable.Range(0, 150_000).Select(k => $"i{k},j{k},1\n"));
        var model = Run.Build(
            """
            model M; set I; set J; set Arc within (I, J); param c[Arc]; data "arcs.csv";
            var x[Arc] >= 0, <= c / sum(c);
            maximize sum c*x
            subject to out[i in I]: sum((i, j) in Arc) x[i, j] <= 1; rows: c*x <= sum c;
            """,
            ("arcs.csv", arcs)
        );
        Assert.Equal(300_000, model.Problem.Constraints.Sum(row => row.Body.Count));
    }
}
