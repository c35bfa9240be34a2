namespace Ica.Tests.Orchestrator.Rules;

/// <summary>The bids that were not struck, read from the events alone, and their outcome by brute force.</summary>
internal sealed class StandingBids
{
    private readonly List<(int Bidder, Report Bid)> bids = [];
    private readonly Transcript transcript;
    private readonly Catalogue catalogue;

    public StandingBids(V1.Event[] events)
    {
        transcript = new Transcript(events);
        catalogue = transcript.Spec.Catalogue.ToCore();
        foreach (var entry in events)
        {
            if (entry.ReportsReceived is { } received)
                bids.AddRange(BidsIn(received).Select(bid => (received.Bidder, bid)));
            if (entry.BidStruck is { } typo)
                bids.RemoveAll(held => held == (typo.Bidder, ToReport(typo.Bid)));
            if (entry.BidderStruck is { } struck)
                bids.RemoveAll(held => held.Bidder == struck.Bidder);
        }
    }

    /// <summary>The outcome is the best allocation of the standing bids, at VCG payments.</summary>
    public void AssertVcgOutcome()
    {
        int[] withBids = [.. bids.Select(held => held.Bidder).Distinct()];
        var best = BestSurplus(withBids, taken: []);
        Verify.Close(best, transcript.Awards.Sum(award => Surplus(new Report(award.Bundle, award.Value))));
        foreach (var (bidder, award) in transcript.Awards.Index())
        {
            if (!award.Bundle.IsEmpty)
                Assert.Contains((bidder, new Report(award.Bundle, award.Value)), bids);

            var bestOfRivals = withBids.Contains(bidder)
                ? BestSurplus([.. withBids.Except([bidder])], taken: [])
                : best;
            Verify.Close(award.Value - (best - bestOfRivals), award.Payment);
        }
    }

    private static Report ToReport(V1.Report bid) => new(bid.Bundle.ToCore(), bid.Value);

    private IEnumerable<Report> BidsIn(V1.ReportsReceived received)
    {
        var queries = transcript.Queries(received.Bidder).ToDictionary(query => query.Id);
        var answered = received.Submission.Answers.Select(answer => BidIn(answer, queries[answer.QueryId]));
        return answered.Concat(received.Submission.Bids.Select(ToReport));
    }

    private static Report BidIn(V1.Answer answer, V1.Query query)
    {
        if (answer.Demand?.ToCore() is { } demand)
            return new Report(demand, Math.Round(demand.Cost([.. query.Prices.Amounts]), digits: 2));
        return answer.Choice is null ? new Report(query.Bundle.ToCore(), answer.Value) : ToReport(answer.Choice);
    }

    private double Surplus(Report bid) => bid.Value - bid.Bundle.Cost(catalogue.ReservePrices);

    private double BestSurplus(int[] bidders, Bundle[] taken)
    {
        if (bidders is not [var bidder, .. var others])
            return 0;

        var own = bids.Where(held => held.Bidder == bidder).Select(held => held.Bid);
        var fitting = own.Where(bid => catalogue.Supplies([.. taken, bid.Bundle]));
        var totals = fitting.Select(bid => Surplus(bid) + BestSurplus(others, [.. taken, bid.Bundle]));
        return totals.Append(BestSurplus(others, taken)).Max();
    }
}
