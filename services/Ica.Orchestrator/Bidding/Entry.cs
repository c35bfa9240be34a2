using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Bidding;

/// <summary>A query with its answer, or a bid of the bidder's own, with amounts as the bidder states them.</summary>
/// <param name="Query">Null for a bid of the bidder's own.</param>
/// <param name="Bundle">Null for a demand query or an offer without an answer.</param>
/// <param name="Amount">What the entry binds the bidder to. Null for a query without an answer.</param>
internal sealed record Entry(Query? Query, Bundle? Bundle, double? Amount)
{
    public Report? Bid => Amount is { } amount ? new Report(Bundle!, amount) : null;

    public static Entry Of(Query query, Answer? answer, Currency currency) =>
        (query, answer) switch
        {
            (ValueQuery asked, _) => new(query, asked.Bundle, (answer as ValueAnswer)?.Value),
            (DemandQuery asked, DemandAnswer { Bundle: var demand }) => new(
                query,
                demand,
                currency.Cost(demand, asked.Prices)
            ),
            (Offer, ChoiceAnswer given) => new(query, given.Choice.Bundle, given.Choice.Value),
            _ => new(query, Bundle: null, Amount: null),
        };

    public static Entry Own(Report bid) => new(Query: null, bid.Bundle, bid.Value);
}
