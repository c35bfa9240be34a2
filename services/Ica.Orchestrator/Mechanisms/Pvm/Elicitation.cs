using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Pvm;

/// <summary>The bundles that one economy has elicited so far. It learns from these alone.</summary>
internal sealed class Elicitation
{
    private readonly History history;
    private readonly List<Bundle>[] bundles;
    private int lastActiveRound;

    private Elicitation(History history, Economy economy)
    {
        this.history = history;
        bundles = [.. history.Sale.Bidders.Select(_ => new List<Bundle>())];
        Economy = economy;
        Members = [.. history.Contenders.Where(economy.Contains)];
    }

    public Economy Economy { get; }

    public int[] Members { get; }

    /// <summary>An economy stops for good after a round in which nothing new came up.</summary>
    public bool HasStopped => lastActiveRound < history.LatestRound;

    /// <summary>One per economy, in the order of <see cref="Economy.All"/>.</summary>
    public static Elicitation[] AllOf(History history)
    {
        Elicitation[] all = [.. Economy.All(history.Sale).Select(economy => new Elicitation(history, economy))];
        var byEconomy = all.ToDictionary(elicitation => elicitation.Economy);
        foreach (var round in history.ClosedRounds)
        {
            foreach (var elicited in round.Plan.EconomyBundles)
            {
                var elicitation = byEconomy[elicited.Economy];
                elicitation.bundles[elicited.Bidder].Add(elicited.Bundle);
                elicitation.lastActiveRound = round.Number;
            }
        }

        return all;
    }

    public int CountOf(int bidder) => bundles[bidder].Count;

    public bool IsNew(int bidder, Bundle bundle) => !bundle.IsEmpty && !bundles[bidder].Contains(bundle);

    /// <summary>A bidder's own bids count in every economy.</summary>
    public IEnumerable<Report> ReportsOf(int bidder)
    {
        var record = history.Records[bidder];
        return record.ReportsOn(bundles[bidder].Union(record.OwnBundles));
    }

    /// <summary>The paper's scaler takes one factor for the whole economy, from its initial reports.</summary>
    public double HighestInitialValue(int initialQueries)
    {
        var reports = Members.SelectMany(bidder =>
            history.Records[bidder].ReportsOn(bundles[bidder].Take(initialQueries))
        );
        return reports.Select(report => report.Value).DefaultIfEmpty().Max();
    }
}
