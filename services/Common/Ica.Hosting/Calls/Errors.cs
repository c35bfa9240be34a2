using System.Data.Common;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Ica.Core;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>Turns exceptions into standard status codes, in one place.</summary>
internal sealed class Errors(Settings settings, ILogger<Errors> logger) : Interceptor
{
    /// <summary>A long status message breaks the HTTP/2 connection.</summary>
    private const int LongestMessage = 500;

    /// <summary>The balancer's words when a name loses an address while no replica answers.</summary>
    private const string BalancerFailure = "Unknown error.";

    /// <summary>What a status may carry. JSON can show a detail only if its type is listed.</summary>
    public static TypeRegistry DetailTypes { get; } = TypeRegistry.FromFiles(ErrorDetailsReflection.Descriptor);

    public static RpcException Of(StatusCode code, string message) => new(new(code, Shorten(message)));

    public static RpcException InvalidArgument(InputException input)
    {
        var violation = new BadRequest.Types.FieldViolation
        {
            Field = Shorten(input.Field),
            Description = Shorten(input.Reason),
        };
        var detail = new BadRequest { FieldViolations = { violation } };
        return WithDetail(Code.InvalidArgument, Shorten(input.Message), detail);
    }

    /// <summary>A refusal that tells the caller when to try again.</summary>
    public static RpcException Busy(string message, TimeSpan retryAfter) =>
        WithDetail(Code.ResourceExhausted, message, new RetryInfo { RetryDelay = retryAfter.ToDuration() });

    /// <summary>An unexpected failure in one line. It may quote a bid, so it is not for other people.</summary>
    public static string CauseOf(Exception error)
    {
        var cause = error;
        while (cause is AggregateException or TypeInitializationException && cause.InnerException is { } inner)
            cause = inner;

        // libtorch appends its native stack.
        var firstLine = cause.Message.Trim().Split('\n')[0].TrimEnd();
        return $"{firstLine} ({cause.GetType().Name})";
    }

    public static TimeSpan? RetryHint(RpcException error) =>
        error.GetRpcStatus()?.GetDetail<RetryInfo>()?.RetryDelay.ToTimeSpan();

    /// <summary>Whether the same call may succeed later or on another replica.</summary>
    public static bool IsTransient(RpcException error)
    {
        var connectionBroke = error.Status.DebugException is HttpRequestException or IOException;
        return error.StatusCode switch
        {
            StatusCode.Unavailable => true,

            // Without a hint it is a message that is too large.
            StatusCode.ResourceExhausted => RetryHint(error) is not null,
            StatusCode.Internal => connectionBroke || error.Status.Detail == BalancerFailure,
            StatusCode.Cancelled or StatusCode.Aborted => connectionBroke,
            _ => false,
        };
    }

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
        catch (Exception error) when (error is not RpcException)
        {
            throw Translate(error, context);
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
        catch (Exception error) when (error is not RpcException)
        {
            throw Translate(error, context);
        }
    }

    public override async Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            await continuation(requestStream, responseStream, context);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Of(StatusCode.InvalidArgument, "the bytes are not valid protobuf");
        }
    }

    private RpcException Translate(Exception error, ServerCallContext context)
    {
        if (error is InputException input)
            return InvalidArgument(input);
        if (context.CancellationToken.IsCancellationRequested)
            return Of(StatusCode.Cancelled, "the call was cancelled");
        if (error is OperationCanceledException)
            return Of(StatusCode.Unavailable, "the server is shutting down");
        if (error is TierDownException)
            return Of(StatusCode.Unavailable, error.Message);

        logger.CallFailed(error, context.Method);
        var cause = settings.TellsCauses ? CauseOf(error) : null;
        if (error is DbException)
            return Of(StatusCode.Unavailable, cause ?? "the database did not confirm the request; repeat it");
        return Of(StatusCode.Internal, cause ?? "the server failed; its log has the cause");
    }

    private static RpcException WithDetail(Code code, string message, IMessage detail)
    {
        var status = new Google.Rpc.Status
        {
            Code = (int)code,
            Message = message,
            Details = { Any.Pack(detail) },
        };
        return status.ToRpcException();
    }

    private static string Shorten(string message) =>
        message.Length <= LongestMessage ? message : $"{message[..LongestMessage]}...";
}
