using Grpc.Core;

namespace Ica.Hosting;

/// <summary>A call's context with another cancellation token, so that an interceptor can stop the endpoint.</summary>
internal sealed class StoppableCallContext : ServerCallContext
{
    /// <summary>Where GetHttpContext looks in a context that ASP.NET Core did not make.</summary>
    private const string HttpContextKey = "__HttpContext";

    private readonly ServerCallContext call;

    public StoppableCallContext(ServerCallContext call, CancellationToken stop)
    {
        this.call = call;
        CancellationTokenCore = stop;
        call.UserState[HttpContextKey] = call.GetHttpContext();
    }

    protected override CancellationToken CancellationTokenCore { get; }

    protected override string MethodCore => call.Method;

    protected override string HostCore => call.Host;

    protected override string PeerCore => call.Peer;

    protected override DateTime DeadlineCore => call.Deadline;

    protected override Metadata RequestHeadersCore => call.RequestHeaders;

    protected override Metadata ResponseTrailersCore => call.ResponseTrailers;

    protected override AuthContext AuthContextCore => call.AuthContext;

    protected override IDictionary<object, object> UserStateCore => call.UserState;

    protected override Status StatusCore
    {
        get => call.Status;
        set => call.Status = value;
    }

    protected override WriteOptions? WriteOptionsCore
    {
        get => call.WriteOptions;
        set => call.WriteOptions = value;
    }

    protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) =>
        call.CreatePropagationToken(options);

    protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) =>
        call.WriteResponseHeadersAsync(responseHeaders);
}
