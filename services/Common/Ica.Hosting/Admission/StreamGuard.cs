using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Ica.Hosting;

/// <summary>
/// The <see cref="Gate"/> checks a token when a call begins. This checks it again before each message of a stream, and
/// at intervals while the stream is quiet, so that no endpoint has to.
/// </summary>
internal sealed class StreamGuard : Interceptor
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(2);

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    )
    {
        if (context.GetHttpContext().Features.Get<Caller>() is not TemporaryCaller caller)
        {
            await continuation(request, responseStream, context);
            return;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        var guardedStream = new GuardedWriter<TResponse>(responseStream, caller, context.CancellationToken);
        var serving = continuation(request, guardedStream, new StoppableCallContext(context, stop.Token));
        var checking = KeepCheckingAsync(caller, stop.Token);

        // Whichever ends first stops the other, and gives the call its status.
        var first = await Task.WhenAny(serving, checking);
        await stop.CancelAsync();
        await Task.WhenAll(serving, checking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    private static async Task KeepCheckingAsync(TemporaryCaller caller, CancellationToken cancel)
    {
        using var timer = new PeriodicTimer(CheckInterval);
        while (await timer.WaitForNextTickAsync(cancel))
            await caller.RequireValidTokenAsync(cancel);
    }

    private sealed class GuardedWriter<T>(
        IServerStreamWriter<T> stream,
        TemporaryCaller caller,
        CancellationToken callCancelled
    ) : IServerStreamWriter<T>
    {
        public WriteOptions? WriteOptions
        {
            get => stream.WriteOptions;
            set => stream.WriteOptions = value;
        }

        public Task WriteAsync(T message) => WriteAsync(message, CancellationToken.None);

        /// <summary>
        /// Only the call's own end cancels a write, since that resets the stream and loses its status.
        /// </summary>
        public async Task WriteAsync(T message, CancellationToken cancellationToken)
        {
            await caller.RequireValidTokenAsync(cancellationToken);
            await stream.WriteAsync(message, callCancelled);
        }
    }
}
