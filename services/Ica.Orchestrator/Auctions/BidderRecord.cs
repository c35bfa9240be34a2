using System.Collections.Immutable;

namespace Ica.Orchestrator.Auctions;

/// <summary>An answered demand query.</summary>
internal sealed record Demand(double[] Prices, Bundle Bundle)
{
    /// <summary>Whoever demands a bundle bids what it costs.</summary>
    public Report ToBid(Currency currency) => new(Bundle, currency.Cost(Bundle, Prices));
}

/// <summary>An answered offer.</summary>
internal sealed record Choice(Offer Offer, Bundle Bundle);

/// <summary>All that one bidder was asked, and has said, in the closed rounds.</summary>
internal sealed record BidderRecord
{
    public static BidderRecord Blank { get; } = new();

    /// <summary>The bundles that were asked or bid on, in order, each once.</summary>
    public ImmutableList<Bundle> SeenBundles { get; private init; } = [];

    /// <summary>The bundles that the bidder itself chose to bid on.</summary>
    public ImmutableList<Bundle> OwnBundles { get; private init; } = [];

    public ImmutableList<Demand> Demands { get; private init; } = [];

    public ImmutableList<Choice> Choices { get; private init; } = [];

    public int QueriesAsked { get; private init; }

    /// <summary>An offer counts once, and once more if the chosen bundle had no value yet.</summary>
    public int QueriesAnswered { get; private init; }

    /// <summary>The same count with the unanswered queries, which use up a budget too.</summary>
    public int QueriesSpent { get; private init; }

    /// <summary>All values that the bidder has stated, in the order of <see cref="SeenBundles"/>.</summary>
    public IEnumerable<Report> Reports => ReportsOn(SeenBundles);

    /// <summary>The value of each bundle that was seen; null where the bidder did not answer.</summary>
    private ImmutableDictionary<Bundle, double?> Values { get; init; } = [];

    /// <summary>Whether asking would tell nothing new. The empty bundle is known to be worth 0.</summary>
    public bool Knows(Bundle bundle) => bundle.IsEmpty || Values.ContainsKey(bundle);

    /// <summary>A cost above the ceiling counts as saving nothing, so that a huge one misleads no model.</summary>
    public IEnumerable<Report> ReportsOn(IEnumerable<Bundle> bundles) =>
        StatedOn(bundles).Select(report => report with { Value = Math.Max(0, report.Value) });

    /// <summary>
    /// The binding bids: on each bundle, the highest of its reported value and its costs when demanded.
    /// </summary>
    public IEnumerable<Report> Bids(Currency currency)
    {
        var clockBids = Demands.Where(demand => !demand.Bundle.IsEmpty).Select(demand => demand.ToBid(currency));
        var bidsByBundle = StatedOn(SeenBundles).Concat(clockBids).GroupBy(bid => bid.Bundle);
        return bidsByBundle.Select(bids => new Report(bids.Key, bids.Max(bid => bid.Value)));
    }

    /// <summary>The record once a round with these queries and this sheet has closed.</summary>
    public BidderRecord After(IReadOnlyList<Query> queries, Sheet sheet)
    {
        var newOwnBundles = sheet.Bids.Select(bid => bid.Bundle).Except(OwnBundles);
        var record = this with
        {
            QueriesAsked = QueriesAsked + queries.Count,
            QueriesAnswered = QueriesAnswered + sheet.Answers.Count,
            QueriesSpent = QueriesSpent + queries.Count,
            OwnBundles = OwnBundles.AddRange(newOwnBundles),
        };

        foreach (var query in queries)
            record = record.With(query, sheet.Answers.GetValueOrDefault(query.Id));
        foreach (var bid in sheet.Bids)
            record = record.WithValue(bid.Bundle, bid.Value);
        return record;
    }

    private IEnumerable<Report> StatedOn(IEnumerable<Bundle> bundles)
    {
        foreach (var bundle in bundles)
        {
            if (Values.GetValueOrDefault(bundle) is { } value)
                yield return new Report(bundle, value);
        }
    }

    private BidderRecord With(Query query, Answer? answer) =>
        (query, answer) switch
        {
            (ValueQuery asked, ValueAnswer given) => WithValue(asked.Bundle, given.Value),
            (ValueQuery asked, _) => WithValue(asked.Bundle, null),
            (DemandQuery asked, DemandAnswer given) => WithDemand(new Demand(asked.Prices, given.Bundle)),
            (Offer offer, ChoiceAnswer given) => WithChoice(offer, given.Choice),
            _ => this,
        };

    /// <summary>A stated value is binding, so only a higher one replaces it.</summary>
    private BidderRecord WithValue(Bundle bundle, double? value)
    {
        var isSeen = Values.TryGetValue(bundle, out var earlier);
        var standing = earlier is null || value > earlier ? value : earlier;
        return this with
        {
            SeenBundles = isSeen ? SeenBundles : SeenBundles.Add(bundle),
            Values = Values.SetItem(bundle, standing),
        };
    }

    private BidderRecord WithChoice(Offer offer, Report choice)
    {
        var record = this with { Choices = Choices.Add(new Choice(offer, choice.Bundle)) };
        if (choice.Bundle.IsEmpty)
            return record;

        var valueQueries = Values.GetValueOrDefault(choice.Bundle) is null ? 1 : 0;
        return record.WithValue(choice.Bundle, choice.Value) with
        {
            QueriesAnswered = QueriesAnswered + valueQueries,
            QueriesSpent = QueriesSpent + valueQueries,
        };
    }

    private BidderRecord WithDemand(Demand demand) => this with { Demands = Demands.Add(demand) };
}
