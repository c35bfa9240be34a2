namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>The offers before any value is known.</summary>
internal static class OpeningOffers
{
    // Further offers each hold a random share of the goods, in this range.
    private const double LeastShare = 0.3;
    private const double MostShare = 0.8;

    private const int MostTries = 20;

    /// <summary>
    /// Offers everything at the reserve prices and, where queries are plenty, random parts of it too.
    /// </summary>
    public static void AskAtReservePrices(Market market, OfferRound round)
    {
        var free = new double[market.Goods];
        foreach (var bidder in market.Bidders)
        {
            // A single query has no room for an offer.
            if (!round.HasRoomForOffer(bidder))
                round.AskValue(bidder, bidder.Limits.Trim([.. market.Supply], market.Random));

            round.Offer(bidder, free, market.Supply);
            for (var tries = 0; tries < MostTries && round.HasRoomForOffer(bidder); tries++)
                round.Offer(bidder, free, RandomPartOf(market.Supply, market.Random));
        }
    }

    private static int[] RandomPartOf(int[] supply, Rng random)
    {
        var share = random.Uniform(LeastShare, MostShare);
        return [.. supply.Select(units => (int)(units * share + random.Uniform()))];
    }
}
