using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;

namespace Ica.Hosting;

/// <summary>Answers a refused request in the protocol that it came in: gRPC, or JSON over HTTP.</summary>
internal static class RefusalWriter
{
    private const string GrpcContentType = "application/grpc";

    private static readonly JsonFormatter Formatter = new(
        JsonFormatter.Settings.Default.WithTypeRegistry(Errors.DetailTypes)
    );

    public static bool IsGrpc(HttpRequest request) =>
        request.ContentType?.StartsWith(GrpcContentType, StringComparison.OrdinalIgnoreCase) == true;

    public static Task WriteAsync(HttpContext http, RpcException refusal)
    {
        var isJsonRoute = http.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is not null;
        if (isJsonRoute || !IsGrpc(http.Request))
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
        response.StatusCode = HttpStatusOf(refusal);
        response.ContentType = "application/json";

        var status = refusal.GetRpcStatus()
            ?? new() { Code = (int)refusal.StatusCode, Message = refusal.Status.Detail };
        return response.WriteAsync(Formatter.Format(status));
    }

    private static int HttpStatusOf(RpcException refusal) =>
        refusal.StatusCode switch
        {
            StatusCode.InvalidArgument => StatusCodes.Status400BadRequest,
            StatusCode.Cancelled => StatusCodes.Status408RequestTimeout,
            StatusCode.ResourceExhausted when !Errors.IsTransient(refusal) => StatusCodes.Status413PayloadTooLarge,
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status404NotFound,
        };
}
