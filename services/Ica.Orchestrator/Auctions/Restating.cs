using Ica.Orchestrator.Rules.Actions;

namespace Ica.Orchestrator.Auctions;

/// <summary>
/// The edge of a purchase. Stored events and the API hold costs, and prices and payments to suppliers, while a history
/// and its mechanism hold savings. Each method converts either way, and changes nothing in an ordinary sale.
/// </summary>
internal static class Restating
{
    /// <param name="happened">The event that follows the history.</param>
    public static AuctionEvent Restate(this History history, AuctionEvent happened)
    {
        if (happened is Created || history.Sale.Ceilings is null)
            return happened;

        var sale = history.Sale;
        return happened switch
        {
            RoundOpened opened => opened with { Plan = sale.Restate(opened.Plan) },
            ReportsReceived received => received with { Submission = history.RestateSubmission(received) },
            Finished finished => finished with { Outcome = sale.Restate(finished.Outcome) },
            OutcomeProposed proposed => new OutcomeProposed((Finished)history.Restate(proposed.Ending)),
            BidStruck struck => struck with { Bid = sale.Restate(struck.Bid) },
            _ => happened,
        };
    }

    public static Report Restate(this Sale sale, Report report) => sale.Ceilings?.Restate(report) ?? report;

    public static Award Restate(this Sale sale, Award award) => sale.Ceilings?.Restate(award) ?? award;

    public static Outcome Restate(this Sale sale, Outcome outcome) =>
        outcome with
        {
            Awards = [.. outcome.Awards.Select(sale.Restate)],
        };

    public static Query Restate(this Sale sale, Query query) =>
        query is Offer offer && sale.Ceilings is { } ceilings
            ? offer with
            {
                Prices = ceilings.Restate(offer.Prices),
            }
            : query;

    /// <param name="queries">Those that the answers are to.</param>
    public static IEnumerable<Answer> Restate(this Sale sale, IEnumerable<Answer> answers, IEnumerable<Query> queries)
    {
        if (sale.Ceilings is not { } ceilings)
            return answers;

        var askedBundles = queries.OfType<ValueQuery>().ToDictionary(query => query.Id, query => query.Bundle);
        return answers.Select(RestateAnswer);

        Answer RestateAnswer(Answer answer) =>
            answer switch
            {
                ChoiceAnswer given => given with { Choice = ceilings.Restate(given.Choice) },
                ValueAnswer given when askedBundles.TryGetValue(given.QueryId, out var bundle) => given with
                {
                    Value = ceilings.Restate(bundle, given.Value),
                },
                _ => throw new InvalidDataException($"The answer to query {answer.QueryId} fits no open query."),
            };
    }

    private static RoundPlan Restate(this Sale sale, RoundPlan plan) =>
        plan with
        {
            Queries = [.. plan.Queries.Select(queries => queries.Select(sale.Restate).ToArray())],
        };

    private static Submission RestateSubmission(this History history, ReportsReceived received)
    {
        var submission = received.Submission;
        var queries = history.OpenRound!.QueriesOf(received.Bidder);
        return submission with
        {
            Answers = [.. history.Sale.Restate(submission.Answers, queries)],
            Bids = [.. submission.Bids.Select(history.Sale.Restate)],
        };
    }
}
