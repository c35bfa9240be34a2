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

    /// <summary>The lower values on bundles that have several. They stand again if the highest is struck.</summary>
    private ImmutableDictionary<Bundle, ImmutableArray<double>> LowerValues { get; init; } = [];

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

    /// <summary>Every amount that was bid on a bundle, whether or not it is the highest.</summary>
    public IEnumerable<double> AmountsOn(Bundle bundle, Currency currency)
    {
        var demands = Demands.Where(demand => demand.Bundle.Equals(bundle));
        return ValuesOf(bundle).Concat(demands.Select(demand => demand.ToBid(currency).Value));
    }

    /// <summary>
    /// The record without a struck bid. A bundle that has no value left may be asked again. Choices of the bundle go
    /// too, since they would say that nothing was better than it at its other value.
    /// </summary>
    public BidderRecord Without(Report bid, Currency currency)
    {
        var bundle = bid.Bundle;
        var record = this with
        {
            Demands = Demands.RemoveAll(demand => demand.ToBid(currency) == bid),
            Choices = Choices.RemoveAll(choice => choice.Bundle.Equals(bundle)),
        };

        double[] otherValues = [.. ValuesOf(bundle).Where(value => value != bid.Value)];
        if (otherValues.Length > 0)
            return record.WithValues(bundle, otherValues);

        return record with
        {
            SeenBundles = SeenBundles.Remove(bundle),
            OwnBundles = OwnBundles.Remove(bundle),
            Values = Values.Remove(bundle),
        };
    }

    /// <summary>The record of a struck bidder, of which only the counts remain.</summary>
    public BidderRecord WithoutBids() =>
        new()
        {
            QueriesAsked = QueriesAsked,
            QueriesAnswered = QueriesAnswered,
            QueriesSpent = QueriesSpent,
        };

    private ImmutableArray<double> ValuesOf(Bundle bundle) =>
        Values.GetValueOrDefault(bundle) is { } highest ? [highest, .. LowerValues.GetValueOrDefault(bundle, [])] : [];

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

    private BidderRecord WithValue(Bundle bundle, double? value)
    {
        var record = Values.ContainsKey(bundle)
            ? this
            : this with
            {
                SeenBundles = SeenBundles.Add(bundle),
                Values = Values.Add(bundle, null),
            };
        return value is { } stated ? record.WithValues(bundle, ValuesOf(bundle).Add(stated)) : record;
    }

    /// <summary>A stated value is binding, so the highest one stands.</summary>
    private BidderRecord WithValues(Bundle bundle, IEnumerable<double> values)
    {
        ImmutableArray<double> highestFirst = [.. values.Distinct().OrderDescending()];
        var lower = highestFirst.RemoveAt(0);
        return this with
        {
            Values = Values.SetItem(bundle, highestFirst[0]),
            LowerValues = lower.IsEmpty ? LowerValues.Remove(bundle) : LowerValues.SetItem(bundle, lower),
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
