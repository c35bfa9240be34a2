using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Fitting;

/// <summary>
/// Finds bidders' next-best bundles, which the best allocation often needs and which no price round shows. A detour
/// offers nearly all goods at a discount, but withholds one unit of each of the bidder's best known bundles.
/// </summary>
internal sealed class Detours(Position position, OfferRound round)
{
    private const double PriceShare = 0.7;
    private const int BundlesBlocked = 3;

    // The unit to withhold is a dear one, and rather one that a rival holds, with some chance.
    private const double LeastPrice = 0.05;
    private const double ContestedWeight = 4;
    private const double WeightSpread = 0.5;

    private readonly Market market = position.Market;

    public void Ask(Economy economy, double[] prices)
    {
        double[] discounted = [.. prices.Select(price => PriceShare * price)];
        var unsold = market.LeftBy(position.Provisional.Bundles);
        foreach (var bidder in market.MembersOf(economy).Where(round.HasRoomForOffer))
        {
            int[] leftByRivals = [.. unsold];
            position.Provisional[bidder.Number].AddTo(leftByRivals, 1);
            round.Offer(bidder, discounted, WithBestBundlesBlocked(bidder, discounted, leftByRivals));
        }
    }

    private int[] WithBestBundlesBlocked(KnownBidder bidder, double[] prices, int[] leftByRivals)
    {
        int[] available = [.. market.Supply];
        for (var blocked = 0; blocked < BundlesBlocked; blocked++)
        {
            var best = bidder.BestBid(prices, available).Bundle;
            if (best.IsEmpty)
                break;

            var withheld = best.Lots.MaxBy(lot => Weight(lot.Good, isContested: lot.Count > leftByRivals[lot.Good]));
            available[withheld.Good] = withheld.Count - 1;
        }

        return available;
    }

    private double Weight(int good, bool isContested)
    {
        var dearness = position.Prices[good] / market.UnitValue + LeastPrice;
        var chance = Math.Exp(WeightSpread * market.Random.Normal());
        return dearness * chance * (isContested ? ContestedWeight : 1);
    }
}
