using Grpc.Core;

namespace Plm.Client;

/// <summary>A server that is frozen or cut off: it neither answers nor closes the connection.</summary>
internal static class Silence
{
    /// <summary>.NET looks at the pings' clocks every 2.5 s, so a call fails within 5 s more.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>gRPC gives such a failure one of three codes, by how far the call had come.</summary>
    public static bool Caused(Status status)
    {
        for (var cause = status.DebugException; cause is not null; cause = cause.InnerException)
        {
            // Only its message, or the message's key in a trimmed program, tells a ping without an answer from other errors of HTTP/2.
            if (cause is TimeoutException || (cause is HttpProtocolException && cause.Message.Contains("ping", StringComparison.Ordinal)))
                return true;
        }

        return false;
    }
}
