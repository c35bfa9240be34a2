namespace Ica.Valuation.Domains.Markets;

/// <summary>What the domains that imitate markets other than spectrum auctions share.</summary>
internal static class Market
{
    public const string OnlyType = "default";

    private const int CentDigits = 2;

    /// <summary>Each bidder has a random stream of its own, so adding bidders leaves the others as they were.</summary>
    public static T[] DrawBidders<T>(long seed, BidderMix mix, int standard, int most, Func<Rng, T> draw)
    {
        var types = mix.Types(new BidderType(OnlyType, standard, most));
        return [.. types.Select((_, i) => draw(Rng.For(seed, "bidder", i)))];
    }

    /// <summary>Values are in cents, which keeps the solver's exact sums short. Worthless bids are left out.</summary>
    public static ListBidder Bidder(IEnumerable<Report> bids)
    {
        var inCents = bids.Select(bid => bid with { Value = Math.Round(bid.Value, CentDigits) });
        return new(OnlyType, [.. inCents.Where(bid => bid.Value > 0)]);
    }

    /// <summary>A whole number, with both ends included.</summary>
    public static int Between(this Rng rng, int least, int most) => least + rng.Below(most - least + 1);
}
