using Plm.Protocol;
using Plm.Tests.Service;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Page;

public class DrawingTests(RunningServer server) : IClassFixture<RunningServer>
{
    [Fact]
    public async Task The_profile_is_the_objective_along_the_witness()
    {
        var report = await Check("model M; var x >= 1, <= 4; var y >= 1, <= 4; var z = 0; maximize x + y/x + z;");
        var (a, b, profile) = (report.Witness.A.Variables, report.Witness.B.Variables, report.Profile);
        Assert.Equal((0, 1), (profile.Shares[0], profile.Shares[^1]));
        foreach (var (share, value) in profile.Shares.Zip(profile.Values))
            Run.AssertClose(double.Lerp(a[0], b[0], share) + (double.Lerp(a[1], b[1], share) / double.Lerp(a[0], b[0], share)), value);
        Run.AssertClose(report.Witness.Between.Value, profile.Values[profile.Shares.IndexOf(profile.BetweenShare)]);
        Assert.Null(report.Plane);
    }

    /// <summary>The independent answer is every crossing of two lines that meets all the limits.</summary>
    [Fact]
    public async Task The_polygon_has_exactly_the_vertices_of_the_region()
    {
        var sizes = new HashSet<int>();
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            List<double[]> rows =
            [
                [-1, 0, 0],
                [0, -1, 0],
                [1, 1, -20],
                .. Enumerable
                    .Range(0, random.Next(6))
                    .Select(_ => new double[] { random.Next(-5, 6), random.Next(-5, 6), random.Next(-40, 10) }),
            ];
            if (seed % 5 == 0)
                rows.Add(Array.ConvertAll(rows[^1], entry => -entry));
            var plane = (
                await Check(
                    $"model M; var x0; var x1; maximize x0 - 2*x1 subject to {string.Concat(rows.Select(row => $"{Run.Affine(row)} <= 0;"))}"
                )
            ).Plane;
            var vertices = rows.SelectMany(p => rows.Select(q => (P: p, Q: q, Det: (p[0] * q[1]) - (p[1] * q[0]))))
                .Where(pair => pair.Det != 0)
                .Select(pair =>
                    new[]
                    {
                        ((pair.P[1] * pair.Q[2]) - (pair.P[2] * pair.Q[1])) / pair.Det,
                        ((pair.P[2] * pair.Q[0]) - (pair.P[0] * pair.Q[2])) / pair.Det,
                    }
                )
                .Where(point => rows.TrueForAll(row => (row[0] * point[0]) + (row[1] * point[1]) + row[2] <= 1e-9));
            Assert.True(Rounded(vertices).SetEquals(Rounded(plane.Polygon.Chunk(2))), $"Seed {seed}: {plane.Polygon}");
            Run.AssertClose(plane.Window[2] - (2 * plane.Window[1]), plane.Objective[(int)Math.Sqrt(plane.Objective.Count) - 1]);
            sizes.Add(Rounded(vertices).Count);
        }

        Assert.Superset(new HashSet<int> { 0, 2, 3, 4, 5 }, sizes);

        static HashSet<(double, double)> Rounded(IEnumerable<double[]> points) =>
            [.. points.Select(point => (Math.Round(point[0] + 1e-8, 5), Math.Round(point[1] + 1e-8, 5)))];
    }

    [Theory]
    [InlineData("var x >= 0; var y >= 0; maximize x subject to x + 2e18*y <= 4e12; 3*x + 1e18*y <= 6e12", 2e-6, 4)]
    [InlineData("var x >= 1e9, <= 1e9 + 2; var y >= 1e6, <= 1e6 + 0.01; maximize x subject to x + 100*y <= 1.1e9 + 2.5", 0.01, 5)]
    [InlineData("var x >= 0, <= 1e12; var y >= 0, <= 1e12; maximize x subject to x + 2*y <= 4; 3*x + y <= 6", 2, 4)]
    public async Task The_window_fits_the_region_in_any_units(string body, double height, int corners)
    {
        var plane = (await Check($"model M; {body};")).Plane;
        Assert.InRange(plane.Window[3] - plane.Window[1], height, 1.5 * height);
        Assert.Equal(corners, plane.Polygon.Count / 2);
    }

    [Theory]
    [InlineData("model M; param most; var x >= 0; var y >= 0; maximize x + y subject to x + y <= most;")]
    [InlineData("model M; var x >= 0; var y; maximize x subject to x / y <= 1;")]
    public async Task A_region_that_is_not_known_in_full_is_not_drawn(string model) => Assert.Null((await Check(model)).Plane);

    [Theory]
    [InlineData("", 200)]
    [InlineData("examples/hospital.plm", 200)]
    [InlineData("examples/../plm.dll", 401)]
    [InlineData("v1/check", 401)]
    public async Task Only_the_pages_own_files_need_no_token(string route, int status)
    {
        await using var guarded = await RunningServer.StartAsync(new() { Token = "sixteen-characters" });
        using var response = await guarded.Json.GetAsync(new Uri(route, UriKind.Relative));
        Assert.Equal((status, status == 200), ((int)response.StatusCode, response.Headers.Contains("Content-Security-Policy")));
    }

    private async Task<V1.CheckReport> Check(string model) =>
        await server.Raw.CheckAsync(new() { Model = ToWire.Message(Run.Input(model)), Drawings = true });
}
