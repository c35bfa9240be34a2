using Ica.Core.Models;

namespace Ica.Valuation.Domains;

/// <summary>The user's own bids, taken as true values with free disposal.</summary>
internal static class BidsDomain
{
    private const string OnlyType = "default";

    public static World Read(V1.Instance instance)
    {
        Require.That(instance.BidderCounts.Count == 0, "bidder_counts", "must be left out: the bids give the bidders");
        Require.That(instance.Bidders.Count > 0, "bidders", "there must be at least one bidder");
        Require.AtMost(instance.Bidders.Count, Limits.Bidders, "bidders", "bidders");
        var bids = instance.Bidders.Sum(bidder => bidder.Model?.XorBids?.Bids.Count ?? 0);
        Require.AtMost(bids, Limits.Bids, "bidders", "bids");

        var catalogue = instance.Catalogue.ToCore();
        return new ListWorld(catalogue, Require.Each(instance.Bidders, "bidders", bidder => Read(bidder, catalogue)));
    }

    private static ListBidder Read(V1.ModelledBidder bidder, Catalogue catalogue)
    {
        Require.That(bidder.Model?.XorBids is not null, "model", "must be XOR bids");
        Require.Text(bidder.Name, "name");

        var bids = ((XorBids)bidder.Model.ToCore(catalogue)).Bids;
        var valuesNothing = bids.Any(bid => bid.Bundle.IsEmpty && bid.Value > 0);
        Require.That(!valuesNothing, "model", "a bid that names no good must have the value 0");
        return new(OnlyType, [.. bids]) { Name = bidder.Name, Limits = bidder.Limits.ToCore(catalogue) };
    }
}
