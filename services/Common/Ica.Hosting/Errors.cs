using System.Data.Common;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Ica.Core;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>Turns exceptions into standard status codes, in one place.</summary>
internal sealed class Errors(ILogger<Errors> logger) : Interceptor
{
    public static RpcException Of(StatusCode code, string message) => new(new(code, Shorten(message)));

    public static RpcException Busy(string message, TimeSpan retryAfter) =>
        new Google.Rpc.Status
        {
            Code = (int)Code.ResourceExhausted,
            Message = message,
            Details = { Any.Pack(new RetryInfo { RetryDelay = retryAfter.ToDuration() }) },
        }.ToRpcException();

    public static TimeSpan? RetryHint(RpcException error) =>
        error.GetRpcStatus()?.GetDetail<RetryInfo>()?.RetryDelay.ToTimeSpan();

    /// <summary>Whether the same call may succeed later or on another replica.</summary>
    public static bool IsTransient(RpcException error) =>
        error.StatusCode switch
        {
            StatusCode.Unavailable => true,
            StatusCode.ResourceExhausted => RetryHint(error) is not null, // Without a hint it is a message that is too large.
            StatusCode.Internal when error.Status.Detail == "Unknown error." => true, // The balancer's words when a name loses an address while no replica answers.
            StatusCode.Internal or StatusCode.Cancelled or StatusCode.Aborted => error.Status.DebugException
                is HttpRequestException
                    or IOException,
            _ => false,
        };

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception e) when (e is not RpcException)
        {
            throw Translate(e, context);
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            await continuation(request, responseStream, context);
        }
        catch (Exception e) when (e is not RpcException)
        {
            throw Translate(e, context);
        }
    }

    // A long status message breaks the HTTP/2 connection.
    private static string Shorten(string message) =>
        message.Length <= 500 ? message : string.Concat(message.AsSpan(0, 500), "...");

    private RpcException Translate(Exception error, ServerCallContext context)
    {
        if (error is InputException input)
        {
            var violation = new BadRequest.Types.FieldViolation
            {
                Field = Shorten(input.Field),
                Description = Shorten(input.Reason),
            };
            return new Google.Rpc.Status
            {
                Code = (int)Code.InvalidArgument,
                Message = Shorten(input.Message),
                Details = { Any.Pack(new BadRequest { FieldViolations = { violation } }) },
            }.ToRpcException();
        }

        if (context.CancellationToken.IsCancellationRequested)
            return Of(StatusCode.Cancelled, "the call was cancelled");
        if (error is OperationCanceledException)
            return Of(StatusCode.Unavailable, "the server is shutting down");
        if (error is TierDownException)
            return Of(StatusCode.Unavailable, error.Message);
        logger.CallFailed(error, context.Method);
        return error is DbException
            ? Of(StatusCode.Unavailable, "the database did not confirm the request; repeat it")
            : Of(StatusCode.Internal, "the server failed; its log has the cause");
    }
}
