using System.Security.Cryptography;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Rules.Schedules;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Api;

/// <summary>Starts an auction, once for each request id.</summary>
internal sealed class AuctionCreation(
    Ledger ledger,
    IAuctionStore store,
    SpecResolver resolver,
    TimeProvider clock,
    CurrentCaller caller,
    Signer signer
)
{
    private const int IdHexDigits = 16;

    public async Task<V1.CreateAuctionResponse> CreateAsync(V1.CreateAuctionRequest request, CancellationToken cancel)
    {
        Require.That(request.Spec is not null, "spec", "is required");
        Require.Text(request.RequestId, "request_id");
        request.Spec.Organisation = Organisations.OwnerOf(request.Spec, caller.Get());
        var sale = await resolver.ResolveAsync(request.Spec, cancel);
        signer.RequireKeyFor(sale);

        var workload = MechanismRegistry.MechanismOf(sale).Expect(sale);
        var latestEnds = Timetable.LatestEnds(sale, workload.Rounds, clock.GetUtcNow());
        var response = new V1.CreateAuctionResponse
        {
            Auction = new V1.Auction { Spec = sale.Spec },
            ExpectedRounds = workload.Rounds,
            ExpectedQueries = workload.Queries,
            LatestRoundEnds = { latestEnds.Select(end => end.ToTimestamp()) },
        };
        if (request.DryRun)
            return response;

        var remoteBidders = sale.Bidders.Where(bidder => sale.Spec.Bidders[bidder].IsRemote());
        var tokens = remoteBidders.ToDictionary(bidder => bidder, _ => Tokens.Draw());
        if (await StartAsync(sale, request, tokens, cancel) is not { } history)
        {
            // Only the tokens' hashes were kept, so a repeat cannot give them again.
            response.Auction = AuctioneerViews.Of(await FindEarlierAsync(request, cancel));
            return response;
        }

        response.Auction = AuctioneerViews.Of(history);
        foreach (var (bidder, token) in tokens)
            response.Tokens.Add(new V1.BidderToken { Bidder = sale.BidderNames[bidder], Token = token });
        return response;
    }

    /// <summary>With maps in order, since a client may send them in another order each time.</summary>
    private static byte[] HashOf(V1.AuctionSpec spec)
    {
        var bytes = new byte[spec.CalculateSize()];
        using (var output = new CodedOutputStream(bytes) { Deterministic = true })
            spec.WriteTo(output);
        return SHA256.HashData(bytes);
    }

    /// <summary>Null if the request id was used before.</summary>
    private Task<History?> StartAsync(
        Sale sale,
        V1.CreateAuctionRequest request,
        Dictionary<int, string> tokens,
        CancellationToken cancel
    )
    {
        var id = RandomNumberGenerator.GetHexString(IdHexDigits, lowercase: true);
        var requestId = request.RequestId is "" ? null : request.RequestId;
        var tokenHashes = tokens.ToDictionary(entry => entry.Key, entry => Tokens.HashOf(entry.Value));
        var origin = new Origin(requestId, HashOf(request.Spec), tokenHashes, request.Spec.Organisation);
        var created = new Created(id, sale, Telemetry.Version) { Commitments = signer.Commit(sale) };
        return ledger.CreateAsync(created, origin, cancel);
    }

    private async Task<History> FindEarlierAsync(V1.CreateAuctionRequest request, CancellationToken cancel)
    {
        var earlier = await store.FindAsync(request.Spec.Organisation, request.RequestId, cancel);
        if (!earlier.RequestHash.SequenceEqual(HashOf(request.Spec)))
            throw Errors.Of(StatusCode.AlreadyExists, "request_id: was used for another specification");
        return await ledger.GetAsync(earlier.AuctionId, cancel);
    }
}
