using System.Collections.Frozen;
using Microsoft.AspNetCore.Http;

namespace Plm.Server;

/// <summary>Serves the page and the examples from inside the assembly. They hold nothing of any user's, so they need no token.</summary>
internal sealed class PageFiles(RequestDelegate next)
{
    /// <summary>The page can load and reach nothing but this server, and no other page can frame it.</summary>
    private const string Policy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly FrozenSet<string> Names = typeof(PageFiles).Assembly.GetManifestResourceNames().ToFrozenSet();

    /// <summary>A file by its route, such as <c>examples/blend.plm</c>.</summary>
    public static string Read(string name)
    {
        using var text = new StreamReader(
            typeof(PageFiles).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name)
        );
        return text.ReadToEnd();
    }

    public Task InvokeAsync(HttpContext context)
    {
        var name = context.Request.Path.Value is ['/', .. var rest and not ""] ? rest : "index.html";
        if (!(HttpMethods.IsGet(context.Request.Method) || HttpMethods.IsHead(context.Request.Method)) || !Names.Contains(name))
            return next(context);
        var headers = context.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-cache");
        headers.ContentType = Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".json" => "application/json",
            ".svg" => "image/svg+xml",
            _ => "text/plain; charset=utf-8",
        };
        return context.Response.WriteAsync(Read(name), context.RequestAborted);
    }
}
