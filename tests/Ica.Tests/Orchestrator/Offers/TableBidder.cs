using Ica.Orchestrator.Auctions;

namespace Ica.Tests.Orchestrator.Offers;

internal enum Conduct
{
    Honest,

    /// <summary>Honest, and adds a true bid of its own in each round.</summary>
    Forward,

    Silent,

    /// <summary>Answers most queries, with any bundle that it may take and any value.</summary>
    Erratic,
}

/// <summary>A bidder who answers by trying every bundle that it may win.</summary>
internal sealed class TableBidder
{
    private const double ErraticAnswerChance = 0.8;

    private readonly Currency currency;
    private readonly Rng rng;

    public TableBidder(Sale sale, int number, Func<Bundle, double> value, Conduct conduct = Conduct.Honest)
    {
        currency = sale.Currency;
        rng = Rng.For(sale.Seed, "table bidder", number);
        Conduct = conduct;
        Bundles = [.. Markets.AllBundles(sale.Catalogue).Where(sale.Limits[number].Allow)];
        Values = Bundles.ToDictionary(bundle => bundle, value);
    }

    public Conduct Conduct { get; }

    /// <summary>The empty one comes first.</summary>
    public Bundle[] Bundles { get; }

    public Dictionary<Bundle, double> Values { get; }

    public Submission Submit(Round round, int number)
    {
        var queries = round.QueriesOf(number);
        Answer[] answers = [.. queries.Where(_ => WillAnswer()).Select(AnswerTo)];
        return new Submission(round.Number, answers, OwnBids(queries), Confirms: true);
    }

    private bool WillAnswer() =>
        Conduct == Conduct.Erratic ? rng.Uniform() < ErraticAnswerChance : Conduct != Conduct.Silent;

    private Answer AnswerTo(Query query) =>
        query is Offer offer
            ? new ChoiceAnswer(query.Id, BidOn(ChoiceFrom(offer)))
            : new ValueAnswer(query.Id, BidOn(((ValueQuery)query).Bundle).Value);

    private Bundle ChoiceFrom(Offer offer)
    {
        var available = Bundles.Where(bundle => bundle.FitsIn(offer.Available));
        return Conduct == Conduct.Erratic
            ? AnyOf([.. available])
            : available.MaxBy(bundle => Values[bundle] - bundle.Cost(offer.Prices));
    }

    private Report[] OwnBids(IReadOnlyList<Query> queries)
    {
        var bundle = AnyOf(Bundles);
        var isAsked = queries.OfType<ValueQuery>().Any(query => query.Bundle.Equals(bundle));
        return Conduct == Conduct.Forward && !bundle.IsEmpty && !isAsked ? [BidOn(bundle)] : [];
    }

    private Report BidOn(Bundle bundle)
    {
        var valued = Conduct == Conduct.Erratic && !bundle.IsEmpty ? AnyOf(Bundles) : bundle;
        return new Report(bundle, currency.Round(Values[valued]));
    }

    private Bundle AnyOf(Bundle[] bundles) => bundles[rng.Below(bundles.Length)];
}
