using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Rules.Activity;

namespace Ica.Orchestrator.Bidding;

/// <summary>What one bidder may submit, given the history so far.</summary>
internal sealed class SubmissionRules(History history, int bidder)
{
    public Submission Checked(Submission submission)
    {
        var round = OpenRoundFor(submission);
        var sheet = round.Sheets[bidder].With(submission);
        Allowance.Check(submission, bidder, history);

        CheckAnswers(submission.Answers, round);
        CheckNewBids(submission.Bids, round);
        CheckWithdrawnAnswers(submission.WithdrawnAnswers, round);
        CheckWithdrawnBids(submission.WithdrawnBids, round);

        var ownBids = history.Records[bidder].OwnBundles.Count + sheet.Bids.Count;
        Require.AtMost(ownBids, history.Sale.MostOwnBids, "bids", "bids of your own");
        CheckStandingBids(sheet, submission);
        return submission;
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
        if (history.OpenRound?.Number == submission.Round && history.OpenRound.IsOverFor(bidder))
            throw Errors.Of(StatusCode.FailedPrecondition, $"your deadline for round {submission.Round} has passed");
        if (history.OpenRound?.Number == submission.Round)
            return history.OpenRound;

        var state = submission.Round <= history.ClosedRounds.Count ? "has closed" : "has not opened";
        throw Errors.Of(StatusCode.FailedPrecondition, $"round {submission.Round} {state}");
    }

    private void CheckAnswers(IReadOnlyList<Answer> answers, Round round)
    {
        var queries = round.QueriesOf(bidder).ToDictionary(query => query.Id);
        Require.Each(answers, "answers", CheckedAnswer);

        Answer CheckedAnswer(Answer answer)
        {
            var id = answer.QueryId;
            if (!queries.TryGetValue(id, out var query))
                throw new InputException("query_id", $"{id} is not one of your queries in round {round.Number}");
            CheckFit(answer, query);
            return answer;
        }
    }

    private void CheckNewBids(IReadOnlyList<Report> bids, Round round)
    {
        var askedBundles = round.QueriesOf(bidder).OfType<ValueQuery>().ToDictionary(query => query.Bundle);
        var bindingBids = history.BidsOf(bidder).Select(history.Sale.Restate).ToDictionary(bid => bid.Bundle);
        Require.Each(bids, "bids", CheckedBid);

        Report CheckedBid(Report bid)
        {
            Require.That(!bid.Bundle.IsEmpty, "bundle", "must name at least one good");
            if (askedBundles.TryGetValue(bid.Bundle, out var query))
                throw new InputException("bundle", $"is that of query {query.Id}; answer the query instead");

            if (bindingBids.TryGetValue(bid.Bundle, out var binding))
                CheckNotWorse(bid.Value, binding.Value);
            return bid;
        }
    }

    private void CheckNotWorse(double amount, double binding)
    {
        if (history.Sale.Ceilings is null)
            Require.That(amount >= binding, "value", $"cannot go below your binding bid of {binding}");
        else
            Require.That(amount <= binding, "value", $"the cost cannot go above your binding bid of {binding}");
    }

    private void CheckWithdrawnAnswers(IReadOnlyList<int> queryIds, Round round)
    {
        var answers = round.Sheets[bidder].Answers;
        Require.Each(queryIds, "withdrawn_answers", CheckedId);

        int CheckedId(int id)
        {
            Require.That(answers.ContainsKey(id), "", $"you have no answer to query {id} in round {round.Number}");
            return id;
        }
    }

    private void CheckWithdrawnBids(IReadOnlyList<Bundle> bundles, Round round)
    {
        var bidOn = round.Sheets[bidder].Bids.Select(bid => bid.Bundle).ToHashSet();
        Require.Each(bundles, "withdrawn_bids", CheckedBundle);

        Bundle CheckedBundle(Bundle bundle) =>
            bidOn.Contains(bundle) ? bundle : throw new InputException("", WhyNotWithdrawable(bundle, round));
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

    /// <summary>All bids that would stand are checked, because a clock auction's cap on one rests on others.</summary>
    private void CheckStandingBids(Sheet sheet, Submission submission)
    {
        try
        {
            MechanismRegistry.MechanismOf(history.Sale).CheckBids(history, bidder, sheet.Bids);
        }
        catch (InputException refusal) when (submission.WithdrawnBids.Count > 0)
        {
            var reason = $"after the withdrawal, {refusal.Reason}; lower or withdraw that bid too";
            throw new InputException(refusal.Field, reason);
        }
    }
}
