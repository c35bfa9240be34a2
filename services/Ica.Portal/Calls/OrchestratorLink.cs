using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Ica.Hosting;

namespace Ica.Portal.Calls;

/// <summary>The one channel to the orchestrator. It has no key of its own.</summary>
internal sealed class OrchestratorLink(Settings settings, ServiceHost host) : IDisposable
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(60);

    /// <summary>A server knows its own address only once it has started.</summary>
    private readonly Lazy<GrpcChannel> channel = new(() => Open(settings, host));

    /// <summary>Makes calls in a visitor's name, which end when its request does.</summary>
    /// <param name="token">Empty for a server that asks for no key.</param>
    public CallInvoker For(string token, HttpContext http)
    {
        if (!Channels.CanCarry(token))
            throw Errors.Of(StatusCode.Unauthenticated, "the key or token is not valid here");

        return channel.Value.Intercept(new Visitor(token, http.RequestAborted));
    }

    public void Dispose()
    {
        if (channel.IsValueCreated)
            channel.Value.Dispose();
    }

    private static GrpcChannel Open(Settings settings, ServiceHost host) =>
        settings.OrchestratorAddress is { } address
            ? Channels.Open(address, token: null, settings.TlsAuthority, settings.DnsRefreshSeconds)
            : Channels.Open(host.Address, token: null, ownCertificate: settings.TlsCertificate);

    private sealed class Visitor(string token, CancellationToken requestEnded) : Interceptor
    {
        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            TRequest request,
            ClientInterceptorContext<TRequest, TResponse> context,
            AsyncUnaryCallContinuation<TRequest, TResponse> continuation
        )
        {
            var options = InOwnName(context.Options).WithDeadline(DateTime.UtcNow + LongestCall);
            return continuation(request, new(context.Method, context.Host, options));
        }

        public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
            TRequest request,
            ClientInterceptorContext<TRequest, TResponse> context,
            AsyncServerStreamingCallContinuation<TRequest, TResponse> continuation
        ) => continuation(request, new(context.Method, context.Host, InOwnName(context.Options)));

        private CallOptions InOwnName(CallOptions options)
        {
            Metadata headers = token is "" ? [] : [new("authorization", $"Bearer {token}")];
            var cancel = options.CancellationToken.CanBeCanceled ? options.CancellationToken : requestEnded;
            return options.WithHeaders(headers).WithCancellationToken(cancel);
        }
    }
}
