using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Ica.Hosting;

/// <summary>Answers a refused request in the protocol that it came in: gRPC, or JSON over HTTP.</summary>
internal static class RefusalWriter
{
    private const string GrpcContentType = "application/grpc";

    public static Task WriteAsync(HttpContext http, RpcException refusal)
    {
        var isGrpc = http.Request.ContentType?.StartsWith(GrpcContentType, StringComparison.Ordinal) == true;
        if (!isGrpc)
            return WriteJsonAsync(http.Response, refusal);

        WriteGrpcHeaders(http.Response, refusal);
        return Task.CompletedTask;
    }

    private static void WriteGrpcHeaders(HttpResponse response, RpcException refusal)
    {
        response.ContentType = GrpcContentType;
        response.Headers["grpc-status"] = ((int)refusal.StatusCode).ToString();
        response.Headers["grpc-message"] = Uri.EscapeDataString(refusal.Status.Detail);
        foreach (var trailer in refusal.Trailers)
            response.Headers[trailer.Key] = Convert.ToBase64String(trailer.ValueBytes);
    }

    private static Task WriteJsonAsync(HttpResponse response, RpcException refusal)
    {
        response.StatusCode = HttpStatusOf(refusal.StatusCode);
        response.ContentType = "application/json";

        var status = new Google.Rpc.Status { Code = (int)refusal.StatusCode, Message = refusal.Status.Detail };
        return response.WriteAsync(JsonFormatter.Default.Format(status));
    }

    private static int HttpStatusOf(StatusCode code) =>
        code switch
        {
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status404NotFound,
        };
}
