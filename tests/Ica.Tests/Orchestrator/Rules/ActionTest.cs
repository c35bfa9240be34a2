using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Orchestrator;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>The auctioneer's actions in a line each, on a sale whose bidders are named by position.</summary>
public abstract class ActionTest : ServerTest
{
    private protected const string Reason = "a secret reason";

    private protected V1.AuctionService.AuctionServiceClient Auctions => Server.Client.Auctions;

    private protected static V1.Report Bid(double value, params int[] goods) =>
        new Report(Bundle.Of(goods), value).ToMessage();

    /// <summary>A sale that ends after one round, in which a single query may be left unanswered.</summary>
    private protected static V1.AuctionSpec OneRound()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers);
        spec.ClearInitialQueries();
        spec.Queries = 2;
        spec.RequiresApproval = true;
        return spec;
    }

    private protected static async Task BidAsync(LiveSale sale, int bidder, int round, params V1.Report[] bids)
    {
        await sale.RoundAsync(bidder, round);
        await sale.SubmitAsync(
            bidder,
            new()
            {
                Round = round,
                Bids = { bids },
                Confirm = true,
            }
        );
    }

    private protected static Task<V1.BidderView> ViewAsync(LiveSale sale, int bidder) =>
        sale.ViewAsync(bidder, _ => true);

    private protected async Task<V1.Auction> StrikeAsync(string id, int bidder, V1.Report bid)
    {
        var request = new V1.StrikeBidRequest
        {
            AuctionId = id,
            Bidder = $"rival-{bidder}",
            Bid = bid,
            Reason = Reason,
        };
        return (await Auctions.StrikeBidAsync(request)).Auction;
    }

    private protected async Task<V1.Auction> StrikeAsync(string id, int bidder)
    {
        var request = new V1.StrikeBidderRequest
        {
            AuctionId = id,
            Bidder = $"rival-{bidder}",
            Reason = Reason,
        };
        return (await Auctions.StrikeBidderAsync(request)).Auction;
    }

    private protected async Task ApproveAsync(string id, V1.Proposal proposal) =>
        await Auctions.ApproveOutcomeAsync(
            new()
            {
                AuctionId = id,
                ProposalId = proposal.Id,
                Reason = Reason,
            }
        );

    /// <summary>Approves the next proposal, and gives the whole history.</summary>
    private protected async Task<V1.Event[]> FinishAsync(string id)
    {
        await ApproveAsync(id, await Server.ProposalAsync(id));
        return await Server.EventsAsync(id);
    }

    /// <summary>Numbers and chains the events afresh, as a forger would. Null if the audit finds no fault.</summary>
    private protected async Task<string> FaultInAsync(IEnumerable<V1.Event> events)
    {
        var export = new V1.AuctionExport { FormatVersion = 1 };
        var hash = ByteString.Empty;
        foreach (var entry in events.Select(entry => entry.Clone()))
        {
            entry.Number = export.Events.Count + 1;
            var payload = entry.ToByteString();
            hash = ByteString.CopyFrom(SHA256.HashData([.. hash.Span, .. payload.Span]));
            export.Events.Add(entry);
            export.Chain.Add(new V1.ChainedEvent { Payload = payload, Hash = hash });
        }

        var verdict = await Audit.CheckAsync(export, Server.Client.Channel, TimeSpan.Zero, default);
        return verdict.Fault;
    }
}
