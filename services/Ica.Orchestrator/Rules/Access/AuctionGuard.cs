using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Ica.Hosting;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Rules.Access;

/// <summary>
/// Decides what observers and the members of an organisation may call, before any endpoint runs. A call that is not
/// listed here is closed to observers, and a member may make it only on an auction of its own organisation, which the
/// request names in its field auction_id.
/// </summary>
internal sealed class AuctionGuard(IAuctionStore store) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        await RequireAccessAsync((IMessage)request, context);
        return await continuation(request, context);
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    )
    {
        await RequireAccessAsync((IMessage)request, context);
        await continuation(request, responseStream, context);
    }

    private static bool IsOpenToObservers(IMessage request) =>
        request
            is V1.GetCallerRequest
                or V1.ListAuctionsRequest
                or V1.GetAuctionRequest
                or V1.WatchAuctionRequest
                or V1.ListEventsRequest
                or V1.GetBidderViewRequest
                or V1.MeasureAuctionRequest;

    /// <summary>These read no auction, or keep to the caller's organisation by themselves.</summary>
    private static bool NeedsNoAuction(IMessage request) =>
        request
            is V1.GetCallerRequest
                or V1.ListAuctionsRequest
                or V1.CreateAuctionRequest
                or V1.MeasurePredictionRequest;

    private async Task RequireAccessAsync(IMessage request, ServerCallContext context)
    {
        var caller = context.GetHttpContext().Features.Get<Caller>();
        if (caller is { Role: Role.Observer } && !IsOpenToObservers(request))
            throw Errors.Of(StatusCode.PermissionDenied, "this call needs the auctioneer role; an observer only reads");

        if (caller?.Organisation is { } organisation && !NeedsNoAuction(request))
            await RequireOwnAuctionAsync(request, organisation, context.CancellationToken);
    }

    /// <summary>Another organisation's auction gets the very answer of one that never was.</summary>
    private async Task RequireOwnAuctionAsync(IMessage request, string organisation, CancellationToken cancel)
    {
        var field = request.Descriptor.FindFieldByName("auction_id");
        if (field?.Accessor.GetValue(request) is not string id)
            throw Errors.Of(StatusCode.PermissionDenied, "this call is not open to the members of an organisation");

        var isOwn = Ledger.CanBeId(id) && await store.OrganisationAsync(id, cancel) == organisation;
        if (!isOwn)
            throw Ledger.NotFound(id, notes: []);
    }
}
