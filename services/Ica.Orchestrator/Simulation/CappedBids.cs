using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Activity;

namespace Ica.Orchestrator.Simulation;

/// <summary>Brings a simulated bidder's supplementary bids within the sale's activity rules.</summary>
internal sealed class CappedBids(History history, int bidder)
{
    private readonly Eligibility? eligibility = Eligibility.Of(history, bidder);
    private readonly Dictionary<Bundle, double> binding = history
        .BidsOf(bidder)
        .ToDictionary(bid => bid.Bundle, bid => bid.Value);

    /// <summary>Lowering one bid can lower the caps on others, so this goes on until all fit.</summary>
    public Report[] Closest(IEnumerable<Report> wanted)
    {
        Report[] bids = [.. wanted.Where(IsEligible).Where(Raises)];
        for (var pass = 0; ; pass++)
        {
            var lowered = LoweredToCaps(bids);
            if (lowered.SequenceEqual(bids))
                return bids;

            // Caps rest on the demanded bundles, so they settle in a pass for each. Bids that go on falling after
            // that cap each other in a circle, and are given up.
            var shouldHaveSettled = pass > binding.Count;
            var kept = shouldHaveSettled ? lowered.Intersect(bids) : lowered;
            bids = [.. kept.Where(Raises)];
        }
    }

    private Report[] LoweredToCaps(Report[] bids)
    {
        var caps = new SupplementaryCaps(history, bidder, bids);
        return Array.ConvertAll(bids, Lowered);

        Report Lowered(Report bid) =>
            caps.Highest(bid.Bundle) is { } cap && cap.Amount < bid.Value ? bid with { Value = cap.Amount } : bid;
    }

    private bool IsEligible(Report bid) => eligibility?.ObjectionToBidOn(bid.Bundle) is null;

    private bool Raises(Report bid) => bid.Value > binding.GetValueOrDefault(bid.Bundle);
}
