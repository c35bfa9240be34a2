using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Api;

/// <summary>
/// Looks a bidder's token up by its hash on every call, so a reissue takes effect at once on all replicas.
/// </summary>
internal sealed class BidderAuthenticator(IAuctionStore store) : IAuthenticator
{
    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (!token.StartsWith(Tokens.Prefix, StringComparison.Ordinal))
            return null;

        var hash = Tokens.HashOf(token);
        var found = await store.FindTokenAsync(hash, cancel);
        return found is { } holder ? new BidderCaller(holder.AuctionId, holder.Bidder, hash, store) : null;
    }
}

internal sealed record BidderCaller(string AuctionId, int Bidder, byte[] TokenHash, IAuctionStore Store)
    : TemporaryCaller(Role.Bidder, $"bidder {AuctionId}/{Bidder}")
{
    public override async Task RequireValidTokenAsync(CancellationToken cancel)
    {
        if (await Store.FindTokenAsync(TokenHash, cancel) is null)
            throw Errors.Of(StatusCode.Unauthenticated, "the token has been replaced");
    }
}
