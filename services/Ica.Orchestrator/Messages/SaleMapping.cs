using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Messages;

/// <summary>Reads a specification whose defaults are filled in.</summary>
internal static class SaleMapping
{
    public static Sale ToSale(this V1.AuctionSpec spec)
    {
        var catalogue = spec.Catalogue.ToCore();
        var commonLimits = spec.Limits.ToCore(catalogue);
        return new Sale
        {
            Name = spec.Name,
            Catalogue = catalogue,
            Currency = new Currency(spec.CurrencyUnit),
            BidderNames = [.. spec.Bidders.Select(bidder => bidder.Name)],
            Limits = Require.Each(spec.Bidders, "bidders", LimitsOf),
            IsLive = spec.HasRemoteBidders(),
            PaymentRule = spec.PaymentRule,
            RoundLength = spec.RoundLength.ToTimeSpan(),
            Seed = spec.Seed,
            Spec = spec,
        };

        AllocationLimit[] LimitsOf(V1.Bidder bidder) => [.. commonLimits, .. bidder.Limits.ToCore(catalogue)];
    }

    public static bool IsRemote(this V1.Bidder bidder) => bidder.Simulated is null;

    public static bool HasRemoteBidders(this V1.AuctionSpec spec) => spec.Bidders.Any(IsRemote);

    /// <summary>All limits that bind a bidder, as the auctioneer wrote them.</summary>
    public static IEnumerable<V1.AllocationLimit> LimitsOf(this V1.AuctionSpec spec, int bidder) =>
        spec.Limits.Concat(spec.Bidders[bidder].Limits);
}
