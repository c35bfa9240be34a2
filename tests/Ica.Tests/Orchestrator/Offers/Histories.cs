using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Tests.Orchestrator.Offers;

/// <summary>Builds histories without a server.</summary>
internal static class Histories
{
    /// <summary>A sale among remote bidders, without rounding.</summary>
    public static V1.AuctionSpec Spec(Catalogue catalogue, int bidders, Rng rng) =>
        new()
        {
            Catalogue = catalogue.ToMessage(),
            Bidders = { Enumerable.Range(0, bidders).Select(bidder => new V1.Bidder { Name = $"rival-{bidder}" }) },
            Mechanism = V1.Mechanism.Offers,
            PaymentRule = V1.PaymentRule.Vcg,
            RoundLength = TimeSpan.FromHours(1).ToDuration(),
            Seed = rng.Below(int.MaxValue),
        };

    public static History Begin(Sale sale) => History.None.After(new Created("sale", sale, SoftwareVersion: ""));

    /// <summary>One closed round, in which each bidder made these bids.</summary>
    public static History OfBids(Catalogue catalogue, Report[][] bids, Rng rng)
    {
        var history = Begin(Spec(catalogue, bids.Length, rng).ToSale());
        var nothingAsked = new RoundPlan([.. bids.Select(_ => Array.Empty<Query>())]);
        return history.AfterRound(nothingAsked, (round, bidder) => new(round.Number, [], bids[bidder], Confirms: true));
    }

    /// <summary>One more round, in which every bidder is offered all goods at these prices.</summary>
    public static History AfterOffer(this History history, double[] prices, TableBidder[] bidders)
    {
        var offer = new Offer(prices, Bundle.FromCounts(history.Sale.Catalogue.Units), Bundle.Empty);
        return history.AfterRound(new RoundPlan([.. bidders.Select(_ => new[] { offer })]), bidders);
    }

    public static History AfterRound(this History history, RoundPlan plan, TableBidder[] bidders) =>
        history.AfterRound(plan, (round, bidder) => bidders[bidder].Submit(round, bidder));

    /// <summary>The most welfare of any allocation of the bids, with unsold units at their reserve prices.</summary>
    public static double BestWelfare(Catalogue catalogue, IEnumerable<IEnumerable<Report>> bids)
    {
        var bestBySold = new Dictionary<Bundle, double> { [Bundle.Empty] = 0 };
        foreach (var own in bids)
        {
            foreach (var (sold, value) in bestBySold.ToArray())
            {
                foreach (var bid in own.Where(bid => catalogue.Supplies([sold, bid.Bundle])))
                {
                    var counts = sold.ToCounts(catalogue.Count);
                    bid.Bundle.AddTo(counts, 1);
                    var both = Bundle.FromCounts(counts);
                    bestBySold[both] = Math.Max(bestBySold.GetValueOrDefault(both), value + bid.Value);
                }
            }
        }

        var reserveOfSupply = Bundle.FromCounts(catalogue.Units).Cost(catalogue.ReservePrices);
        return bestBySold.Max(best => best.Value + (reserveOfSupply - best.Key.Cost(catalogue.ReservePrices)));
    }

    private static History AfterRound(this History history, RoundPlan plan, Func<Round, int, Submission> submit)
    {
        var number = history.NextRound;
        history = history.After(new RoundOpened(number, plan.NumberedAfter(history), Deadline: null, Timing: default));
        foreach (var bidder in history.Sale.Bidders)
            history = history.After(new ReportsReceived(bidder, submit(history.OpenRound, bidder), $"round {number}"));
        return history.After(new RoundClosed(number, ByDeadline: false));
    }

    private static History After(this History history, AuctionEvent next) =>
        history.Apply(new RecordedEvent(history.LastEvent + 1, DateTimeOffset.UnixEpoch, ByteString.Empty, next));
}
