using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Activity;

namespace Ica.Orchestrator.Bidding;

/// <summary>What one bidder may submit, given the history so far.</summary>
internal sealed class SubmissionRules(History history, int bidder)
{
    public Submission Checked(Submission submission) => Checked(submission, new Refusals());

    /// <summary>Gives the entries that have a place in the round, even if their amounts are out of range.</summary>
    public Submission Checked(Submission submission, Refusals refusals)
    {
        var round = OpenRoundFor(submission);
        var fitting = submission with
        {
            Answers = SiftAnswers(submission.Answers, round, refusals),
            Bids = SiftNewBids(submission.Bids, round, refusals),
            WithdrawnAnswers = SiftWithdrawnAnswers(submission.WithdrawnAnswers, round, refusals),
            WithdrawnBids = SiftWithdrawnBids(submission.WithdrawnBids, round, refusals),
        };

        var sheet = history.SheetAfter(bidder, fitting);
        var ownBids = history.Records[bidder].OwnBundles.Count + sheet.Bids.Count;
        refusals.Check(() => Require.AtMost(ownBids, history.Sale.MostOwnBids, "bids", "bids of your own"));

        var ranges = new AmountRanges(history, bidder, sheet.Bids);
        CheckNewAmounts(fitting, round, ranges, refusals);
        CheckStandingBids(fitting, sheet, ranges, refusals);
        return fitting;
    }

    private void CheckFit(Answer answer, Query query)
    {
        switch (query)
        {
            case ValueQuery:
                var amount = history.Sale.Ceilings is null ? "a value" : "a cost, as its value";
                Require.That(answer is ValueAnswer, "", $"query {query.Id} asks for {amount}");
                break;
            case DemandQuery asked:
                if (answer is not DemandAnswer demand)
                    throw new InputException("", $"query {query.Id} asks for a demand");
                var cost = history.Sale.Currency.Cost(demand.Bundle, asked.Prices);
                var largest = history.Sale.LargestAmount;
                Require.That(cost <= largest, "demand", $"costs more than the largest amount, {largest}");
                ActivityRules.CheckDemand(history, bidder, asked.Prices, demand.Bundle);
                break;
            case Offer offer:
                if (answer is not ChoiceAnswer choice)
                    throw new InputException("", $"query {query.Id} is an offer, and asks for a choice");
                CheckAvailable(choice.Choice.Bundle, offer);
                break;
        }
    }

    private void CheckAvailable(Bundle chosen, Offer offer)
    {
        foreach (var (good, count) in chosen.Lots)
        {
            var available = offer.Available[good];
            if (count <= available)
                continue;

            var name = Require.Quote(history.Sale.Catalogue.Goods[good].Name);
            var reason = $"takes {count} of {name}, but offer {offer.Id} has {available}; make it a bid of your own";
            throw new InputException("choice.bundle", reason);
        }
    }

    private Round OpenRoundFor(Submission submission)
    {
        Require.That(submission.Round >= 1, "round", "is required");
        if (history.Ending is not null)
            throw Errors.Of(StatusCode.FailedPrecondition, $"the auction is {history.State.Spelling()}");
        Strikes.RequireContender(history, bidder);
        if (history.OpenRound?.Number == submission.Round && history.OpenRound.IsOverFor(bidder))
            throw Errors.Of(StatusCode.FailedPrecondition, $"your deadline for round {submission.Round} has passed");
        if (history.OpenRound?.Number == submission.Round)
            return history.OpenRound;

        var state = submission.Round <= history.ClosedRounds.Count ? "has closed" : "has not opened";
        throw Errors.Of(StatusCode.FailedPrecondition, $"round {submission.Round} {state}");
    }

    private Answer[] SiftAnswers(IReadOnlyList<Answer> answers, Round round, Refusals refusals)
    {
        var queries = round.QueriesOf(bidder).ToDictionary(query => query.Id);
        return refusals.Sift(answers, BatchLists.Answers, Check);

        void Check(Answer answer)
        {
            var id = answer.QueryId;
            if (!queries.TryGetValue(id, out var query))
                throw new InputException("query_id", $"{id} is not one of your queries in round {round.Number}");
            CheckFit(answer, query);
        }
    }

    private Report[] SiftNewBids(IReadOnlyList<Report> bids, Round round, Refusals refusals)
    {
        var askedBundles = round.QueriesOf(bidder).OfType<ValueQuery>().ToDictionary(query => query.Bundle);
        var mechanism = MechanismRegistry.MechanismOf(history.Sale);
        return refusals.Sift(bids, BatchLists.Bids, Check);

        void Check(Report bid)
        {
            Require.That(!bid.Bundle.IsEmpty, "bundle", "must name at least one good");
            if (askedBundles.TryGetValue(bid.Bundle, out var query))
                throw new InputException("bundle", $"is that of query {query.Id}; answer the query instead");
            mechanism.CheckBid(history, bidder, bid.Bundle);
        }
    }

    private int[] SiftWithdrawnAnswers(IReadOnlyList<int> queryIds, Round round, Refusals refusals)
    {
        var answers = round.Sheets[bidder].Answers;
        return refusals.Sift(queryIds, BatchLists.WithdrawnAnswers, Check);

        void Check(int id) =>
            Require.That(answers.ContainsKey(id), "", $"you have no answer to query {id} in round {round.Number}");
    }

    private Bundle[] SiftWithdrawnBids(IReadOnlyList<Bundle> bundles, Round round, Refusals refusals)
    {
        var bidOn = round.Sheets[bidder].Bids.Select(bid => bid.Bundle).ToHashSet();
        return refusals.Sift(bundles, BatchLists.WithdrawnBids, Check);

        void Check(Bundle bundle)
        {
            if (!bidOn.Contains(bundle))
                throw new InputException("", WhyNotWithdrawable(bundle, round));
        }
    }

    private string WhyNotWithdrawable(Bundle bundle, Round round)
    {
        var askedQueries = round.QueriesOf(bidder).OfType<ValueQuery>();
        if (askedQueries.FirstOrDefault(query => query.Bundle.Equals(bundle)) is { } asked)
            return $"is the bundle of query {asked.Id}; withdraw the answer instead";

        var isBinding = history.BidsOf(bidder).Any(bid => bid.Bundle.Equals(bundle));
        return isBinding
            ? "your bid on this bundle is from a closed round, and stays binding"
            : $"you have no bid on this bundle in round {round.Number}";
    }

    private void CheckNewAmounts(Submission submission, Round round, AmountRanges ranges, Refusals refusals)
    {
        var queries = round.QueriesOf(bidder).ToDictionary(query => query.Id);
        refusals.CheckEach(submission.Answers, BatchLists.Answers, CheckAnswer);
        refusals.CheckEach(submission.Bids, BatchLists.Bids, bid => ranges.Check(Entry.Own(bid), "value"));

        void CheckAnswer(Answer answer)
        {
            var field = answer switch
            {
                DemandAnswer => "demand",
                ChoiceAnswer => "choice.value",
                _ => "value",
            };
            ranges.Check(Entry.Of(queries[answer.QueryId], answer, history.Sale.Currency), field);
        }
    }

    /// <summary>Earlier bids are checked again, because a clock auction's cap on one rests on others.</summary>
    private static void CheckStandingBids(Submission submission, Sheet sheet, AmountRanges ranges, Refusals refusals)
    {
        var change = submission.WithdrawnBids.Count > 0 ? "the withdrawal" : "this batch";
        var newBundles = submission.Bids.Select(bid => bid.Bundle);
        foreach (var bid in sheet.Bids.ExceptBy(newBundles, bid => bid.Bundle))
            refusals.Check(() => Check(bid), bid.Bundle);

        void Check(Report bid)
        {
            try
            {
                ranges.Check(Entry.Own(bid), BatchLists.Bids);
            }
            catch (InputException refusal)
            {
                var reason = $"after {change}, {refusal.Reason}; lower or withdraw that bid too";
                throw new InputException(refusal.Field, reason);
            }
        }
    }
}
