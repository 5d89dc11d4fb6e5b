using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Plm.Server;

/// <summary>
/// The feature of a connection that came to the health port. That port has no TLS, so neither a token nor a model is taken there.
/// </summary>
internal sealed class HealthPort
{
    public static void Mark(ListenOptions listener)
    {
        listener.Protocols = HttpProtocols.Http2;
        listener.Use(next =>
            connection =>
            {
                connection.Features.Set(new HealthPort());
                return next(connection);
            }
        );
    }

    public static Task KeepForProbes(HttpContext context, RequestDelegate next) =>
        context.Features.Get<HealthPort>() is null || Gate.IsProbe(context)
            ? next(context)
            : Refusals.SendAsync(context, new(StatusCode.PermissionDenied, "This port has only the health check (--health-port)."));
}
