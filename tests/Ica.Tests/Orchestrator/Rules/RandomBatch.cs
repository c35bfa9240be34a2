namespace Ica.Tests.Orchestrator.Rules;

/// <summary>Batches for a bidder's open round, of which about half have faults of some kind.</summary>
internal sealed class RandomBatch(V1.BidderView view, Rng rng)
{
    private const double FaultRate = 0.08;
    private const double HighestAmount = 60;
    private const int UnknownId = 99;

    private readonly V1.OpenRound round = view.OpenRound;
    private readonly Bundle[] bundles = [.. Markets.AllBundles(view.Catalogue.ToCore())];

    public V1.Submission Draw()
    {
        var takesBids = round.Queries.All(query => query.Prices is null);
        var bids = takesBids || Slips() ? rng.Below(3) : 0;
        return new V1.Submission
        {
            Round = round.Round,
            Answers = { round.Queries.Where(_ => Happens(0.5)).Select(Answer) },
            Bids = { Enumerable.Range(0, bids).Select(_ => Report()) },
            WithdrawnAnswers = { round.Queries.Where(_ => Slips()).Select(query => query.Id) },
            WithdrawnBids = { round.Bids.Where(_ => Happens(0.3)).Select(bid => bid.Bundle) },
        };
    }

    private V1.Answer Answer(V1.Query query)
    {
        var id = Slips() ? UnknownId : query.Id;
        if (query.Bundle is not null || Slips())
            return new V1.Answer { QueryId = id, Value = Amount() };

        return query.Offer is null
            ? new V1.Answer { QueryId = id, Demand = Goods() }
            : new V1.Answer { QueryId = id, Choice = Report() };
    }

    private V1.Report Report() => new() { Bundle = Goods(), Value = Amount() };

    private V1.Bundle Goods() =>
        Slips() ? Bundle.Of(UnknownId).ToMessage() : bundles[rng.Below(bundles.Length)].ToMessage();

    private double Amount() => Slips() ? -1 : rng.Uniform(0, HighestAmount) * rng.Uniform();

    private bool Slips() => Happens(FaultRate);

    private bool Happens(double chance) => rng.Uniform() < chance;
}
