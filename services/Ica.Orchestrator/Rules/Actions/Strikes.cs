using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>What the auctioneer may strike.</summary>
internal static class Strikes
{
    private const int MostAmountsNamed = 5;

    public static bool IsRepeat(History history, Strike strike)
    {
        if (strike is not BidStruck struck)
            return history.IsStruck(strike.Bidder);

        var earlier = history.Notices.Events<BidStruck>();
        if (struck.RequestId is not "" && earlier.Any(other => other.RequestId == struck.RequestId))
            return true;

        var wasStruck = earlier.Any(other => other.Bidder == struck.Bidder && other.Bid == struck.Bid);
        return wasStruck && !AmountsOnItsBundle(history, struck).Contains(struck.Bid.Value);
    }

    /// <summary>Throws unless the history can take the strike.</summary>
    public static void Check(History history, Strike strike)
    {
        Reasons.Check(strike.Reason);
        Require.That(!history.IsStruck(strike.Bidder), "bidder", "is struck already, with all its bids");
        if (strike is BidStruck struck)
            CheckThatBidStands(history, struck);
        else
            Require.That(history.Contenders.Count() > 1, "bidder", "is the last one left; cancel the auction instead");
    }

    public static void RequireContender(History history, int bidder)
    {
        if (history.IsStruck(bidder))
            throw Errors.Of(StatusCode.FailedPrecondition, "the auctioneer has struck this bidder from the auction");
    }

    private static void CheckThatBidStands(History history, BidStruck struck)
    {
        Require.That(!struck.Bid.Bundle.IsEmpty, "bid.bundle", "must name at least one good");
        double[] amounts = [.. AmountsOnItsBundle(history, struck)];
        Require.That(amounts.Length > 0, "bid.bundle", "the bidder has no bid on this bundle");

        var bestFirst = amounts.Distinct().OrderDescending().Take(MostAmountsNamed);
        var asStated = bestFirst.Select(amount => history.Sale.Restate(struck.Bid with { Value = amount }).Value);
        Require.That(
            amounts.Contains(struck.Bid.Value),
            "bid.value",
            $"the bidder has not bid this amount on the bundle, but {string.Join(" and ", asStated)}"
        );
    }

    /// <summary>All that the bidder has bid on the bundle, in the closed rounds and the open one.</summary>
    private static IEnumerable<double> AmountsOnItsBundle(History history, BidStruck struck)
    {
        var record = history.Records[struck.Bidder];
        if (history.OpenRound is { } round)
            record = record.After(round.QueriesOf(struck.Bidder), round.Sheets[struck.Bidder]);
        return record.AmountsOn(struck.Bid.Bundle, history.Sale.Currency);
    }
}
