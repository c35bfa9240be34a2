using Grpc.AspNetCore.Server;
using Grpc.Core;
using Ica.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;

namespace Ica.Hosting;

/// <summary>
/// Reads an admitted request before the libraries do. They would build a message of any size, skip JSON that they do
/// not know, and report what they cannot read as a failure of the server.
/// </summary>
internal sealed class Inspection : IDisposable
{
    private readonly SemaphoreSlim largeMessageSlot = new(1);

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var endpoint = http.GetEndpoint()!.Metadata;
        var role = endpoint.GetRequiredMetadata<Access.Admission>().Role;
        using var allowance = new Allowance(role, largeMessageSlot);

        var refusal = await InspectAsync(http, endpoint, allowance);
        if (refusal is null)
            await next(http);
        else
            await RefusalWriter.WriteAsync(http, refusal);
    }

    public void Dispose() => largeMessageSlot.Dispose();

    private static async ValueTask<RpcException?> InspectAsync(
        HttpContext http,
        EndpointMetadataCollection endpoint,
        Allowance allowance
    )
    {
        try
        {
            if (endpoint.GetMetadata<GrpcJsonTranscodingMetadata>() is { } route)
                await new JsonRequest(http.Request, route, allowance).InspectAsync();
            else if (endpoint.GetMetadata<GrpcMethodMetadata>() is { } rpc && GrpcRequest.IsOneMessage(http, rpc))
                await new GrpcRequest(http, rpc.Method, allowance).InspectAsync();
            return null;
        }
        catch (InputException error)
        {
            return Errors.InvalidArgument(error);
        }
        catch (BadHttpRequestException error)
        {
            var isTooLarge = error.StatusCode == StatusCodes.Status413PayloadTooLarge;
            return isTooLarge ? allowance.TooLarge() : Errors.Of(StatusCode.InvalidArgument, error.Message);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            return Errors.Of(StatusCode.Cancelled, "the request broke off");
        }
        catch (RpcException refusal)
        {
            return refusal;
        }
    }
}
