using System.Collections.Immutable;

namespace Ica.Orchestrator.Auctions;

/// <summary>An answered demand query.</summary>
internal sealed record Demand(double[] Prices, Bundle Bundle)
{
    public double Cost => Bundle.Cost(Prices);
}

/// <summary>All that one bidder was asked and has said in the closed rounds. An unanswered query leaves no value behind.</summary>
internal sealed record BidderRecord
{
    public static BidderRecord Blank { get; } = new();

    /// <summary>The bundles that were asked or bid on, in order, each once.</summary>
    public ImmutableList<Bundle> Seen { get; private init; } = [];

    /// <summary>The value of each of those; null where the bidder did not answer.</summary>
    public ImmutableDictionary<Bundle, double?> Values { get; private init; } = [];

    /// <summary>The bundles that the bidder chose to bid on.</summary>
    public ImmutableList<Bundle> Pushed { get; private init; } = [];

    public ImmutableList<Demand> Demands { get; private init; } = [];

    public int QueriesAsked { get; private init; }

    public int QueriesAnswered { get; private init; }

    /// <summary>Whether asking would tell nothing new. The empty bundle is known to be worth 0.</summary>
    public bool Knows(Bundle bundle) => bundle.IsEmpty || Values.ContainsKey(bundle);

    /// <summary>The reports on these bundles.</summary>
    public IEnumerable<Report> Reports(IEnumerable<Bundle> bundles)
    {
        foreach (var bundle in bundles)
        {
            if (Values.GetValueOrDefault(bundle) is { } value)
                yield return new(bundle, value);
        }
    }

    /// <summary>The binding bids: reported values, and for a demanded bundle at least the most that it cost when demanded.</summary>
    public IEnumerable<Report> Bids(Currency currency) =>
        Reports(Seen)
            .Concat(
                Demands
                    .Where(demand => !demand.Bundle.IsEmpty)
                    .Select(demand => new Report(demand.Bundle, currency.Round(demand.Cost, 1e-13 * demand.Cost)))
            )
            .GroupBy(report => report.Bundle, (bundle, same) => new Report(bundle, same.Max(report => report.Value)));

    public BidderRecord After(IReadOnlyList<V1.Query> queries, Sheet sheet)
    {
        var record = this with
        {
            QueriesAsked = QueriesAsked + queries.Count,
            QueriesAnswered = QueriesAnswered + sheet.Answers.Count,
            Pushed = Pushed.AddRange(sheet.Bids.Select(bid => bid.Bundle).Except(Pushed)),
        };
        foreach (var query in queries)
        {
            var answer = sheet.Answers.GetValueOrDefault(query.Id);
            if (query.Bundle is not null)
                record = record.With(query.Bundle.ToCore(), answer?.Value);
            else if (answer is not null)
                record = record with
                {
                    Demands = record.Demands.Add(new([.. query.Prices.Amounts], answer.Demand.ToCore())),
                };
        }

        return sheet.Bids.Aggregate(record, (before, bid) => before.With(bid.Bundle, bid.Value));
    }

    private BidderRecord With(Bundle bundle, double? value) =>
        this with
        {
            Seen = Values.ContainsKey(bundle) ? Seen : Seen.Add(bundle),
            Values = Values.SetItem(bundle, value),
        };
}
