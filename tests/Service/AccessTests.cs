using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Plm.Client;
using Plm.Server;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;

namespace Plm.Tests.Service;

public class AccessTests
{
    private const string Token = "a-token-for-this-test";

    [Fact]
    public async Task An_address_other_than_loopback_needs_a_token_or_the_operators_word()
    {
        var open = new ServerOptions { Host = IPAddress.Any };
        await Assert.ThrowsAsync<ArgumentException>(() => PlmServer.StartAsync(open));
        Assert.False(
            (open with { Token = Token }).IsExposed || (open with { AllowsAnyone = true }).IsExposed || new ServerOptions().IsExposed
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Bearer a-token-for-this-tes")]
    [InlineData("Basic a-token-for-this-test")]
    public async Task Only_the_health_check_answers_without_the_token(string? header)
    {
        await using var server = await StartAsync(new() { Token = Token });
        Metadata? headers = header is null ? null : new() { { "authorization", header } };
        Assert.Equal(StatusCode.Unauthenticated, (await FailureOf(server.Raw.Solve(Of(Small), headers))).StatusCode);
        var check = await Assert.ThrowsAsync<RpcException>(async () => await server.Raw.CheckAsync(new(), headers));
        using var reflection = new Grpc.Reflection.V1Alpha.ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo(
            headers
        );
        var listing = await Assert.ThrowsAsync<RpcException>(() => reflection.ResponseStream.MoveNext());
        Assert.Equal((StatusCode.Unauthenticated, StatusCode.Unauthenticated), (check.StatusCode, listing.StatusCode));
        server.Json.DefaultRequestHeaders.TryAddWithoutValidation("Authorization", header);
        foreach (var route in new[] { "/v1/solve", "/v1/check", "/" })
            Assert.Equal(HttpStatusCode.Unauthorized, (await server.Json.PostAsync(route, AsJson(Of(Small)))).StatusCode);
        Assert.Equal(
            HealthCheckResponse.Types.ServingStatus.Serving,
            (await new Health.HealthClient(server.Channel).CheckAsync(new())).Status
        );
    }

    [Fact]
    public async Task The_token_opens_both_ports_and_is_never_logged()
    {
        await using var server = await StartAsync(
            new()
            {
                Token = Token,
                Settings = new Dictionary<string, string?> { ["Logging:LogLevel:Default"] = "Trace" },
            }
        );
        Assert.Equal(0.75, Assert.IsType<SolveFinished>(await server.Client.SolveAsync(Small).LastAsync()).Solution.Objective);
        server.Json.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        Assert.Equal(HttpStatusCode.OK, (await server.Json.PostAsync("/v1/solve", AsJson(Of(Small)))).StatusCode);
        Assert.DoesNotContain(server.Entries, entry => entry.Contains(Token, StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_open_server_does_not_answer_a_page_from_elsewhere()
    {
        await using var server = await StartAsync(new());
        using var reply = await server.Json.SendAsync(
            new(HttpMethod.Post, "/v1/solve") { Content = AsJson(Of(Small)), Headers = { Host = "elsewhere.invalid" } }
        );
        Assert.Equal(HttpStatusCode.Forbidden, reply.StatusCode);
    }

    [Fact]
    public async Task Kestrels_certificate_settings_turn_on_TLS_for_both_ports()
    {
        using var scratch = new Scratch();
        using var key = RSA.Create(2048);
        using var certificate = new CertificateRequest(
            "CN=localhost",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        ).CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        await using var server = await StartAsync(
            new()
            {
                HealthPort = 0,
                Settings = new Dictionary<string, string?>
                {
                    ["Kestrel:Certificates:Default:Path"] = scratch.Write("plm.crt", certificate.ExportCertificatePem()),
                    ["Kestrel:Certificates:Default:KeyPath"] = scratch.Write("plm.key", key.ExportPkcs8PrivateKeyPem()),
                },
            }
        );
        using var channel = GrpcChannel.ForAddress(server.Address, new() { HttpHandler = Trusting(), DisposeHttpClient = true });
        using var client = new PlmClient(channel);
        using var json = new HttpClient(Trusting()) { BaseAddress = server.Json.BaseAddress };
        Assert.Equal(("https", "https"), (new Uri(server.Address).Scheme, json.BaseAddress!.Scheme));
        Assert.True((await client.CheckAsync(Small)).IsAccepted);
        Assert.Equal(HttpStatusCode.OK, (await json.PostAsync("/v1/solve", AsJson(Of(Small)))).StatusCode);
        await Assert.ThrowsAsync<RpcException>(() => server.Client.CheckAsync(Small));

        // A probe that cannot speak TLS has the health port, and nothing else is served there.
        using var plain = ChannelTo($"http://{server.HealthAddress!.Authority}");
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await new Health.HealthClient(plain).CheckAsync(new())).Status);
        var refusal = await FailureOf(new Protocol.V1.Solver.SolverClient(plain).Solve(Of(Small)));
        Assert.Equal(StatusCode.PermissionDenied, refusal.StatusCode);

        SocketsHttpHandler Trusting() =>
            new()
            {
                UseProxy = false,
                SslOptions =
                {
                    RemoteCertificateValidationCallback = (_, offered, _, _) => offered?.GetCertHashString() == certificate.Thumbprint,
                },
            };
    }
}
