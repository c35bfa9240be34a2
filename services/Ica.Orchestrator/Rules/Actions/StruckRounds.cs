using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>Takes what was struck out of rounds, with all that their plans had concluded from it.</summary>
internal static class StruckRounds
{
    public static Round Without(this Round round, Strike strike, Sale sale)
    {
        var bidder = strike.Bidder;
        var plan = round.Plan.WithoutConclusionsOn(bidder);
        if (strike is BidStruck struck)
            return round with { Plan = plan, Sheets = round.Sheets.SetItem(bidder, SheetWithout(struck, round, sale)) };

        return round with
        {
            Plan = plan.Without([bidder]),
            Sheets = round.Sheets.SetItem(bidder, Sheet.Blank),
        };
    }

    /// <summary>The same plan, which neither asks nor awaits these bidders.</summary>
    public static RoundPlan Without(this RoundPlan plan, IReadOnlyCollection<int> struckBidders) =>
        plan with
        {
            Queries = [.. plan.Queries.Select((queries, bidder) => struckBidders.Contains(bidder) ? [] : queries)],
            StruckBidders = plan.StruckBidders.Union(struckBidders),
        };

    private static RoundPlan WithoutConclusionsOn(this RoundPlan plan, int bidder) =>
        plan with
        {
            LearnerStates = [.. plan.LearnerStates.Select((state, of) => of == bidder ? LearnerState.Blank : state)],
            Standing = null,
        };

    /// <summary>A remote bidder who loses a bid of the open round is awaited again, so that it can bid anew.</summary>
    private static Sheet SheetWithout(BidStruck struck, Round round, Sale sale)
    {
        var sheet = round.Sheets[struck.Bidder];
        int[] struckAnswers = [.. round.QueriesOf(struck.Bidder).Where(IsAnsweredByBid).Select(query => query.Id)];
        if (struckAnswers.Length == 0 && !sheet.Bids.Contains(struck.Bid))
            return sheet;

        var isSimulated = sale.Spec.Bidders[struck.Bidder].Simulated is not null;
        return sheet with
        {
            Answers = sheet.Answers.RemoveRange(struckAnswers),
            Bids = sheet.Bids.Remove(struck.Bid),
            IsConfirmed = sheet.IsConfirmed && isSimulated,
            HasLostBid = true,
            Version = sheet.Version + 1,
        };

        bool IsAnsweredByBid(Query query) =>
            BidIn(query, sheet.Answers.GetValueOrDefault(query.Id), sale.Currency) == struck.Bid;
    }

    private static Report? BidIn(Query query, Answer? answer, Currency currency) =>
        (query, answer) switch
        {
            (ValueQuery asked, ValueAnswer given) => new Report(asked.Bundle, given.Value),
            (DemandQuery asked, DemandAnswer given) => new Demand(asked.Prices, given.Bundle).ToBid(currency),
            (_, ChoiceAnswer given) => given.Choice,
            _ => null,
        };
}
