using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Bidding;

/// <summary>Checks a bidder's batch and records it as one event, so it is taken whole or not at all.</summary>
internal sealed class Submissions(Ledger ledger, IAuctionStore store)
{
    /// <summary>Bounds what one bidder can add to a history.</summary>
    private const int MostPerRound = 5000;

    public async Task<V1.SubmitResponse> SubmitAsync(
        string auctionId,
        int bidder,
        V1.SubmitRequest request,
        CancellationToken cancel
    )
    {
        Require.That(request.Submission is not null, "submission", "is required");
        Require.Text(request.RequestId, "request_id");
        Require.That(
            request.AuctionId is "" || request.AuctionId == auctionId,
            "auction_id",
            "the token is for another auction"
        );
        var history = await ledger.UpdateAsync(
            auctionId,
            async draft =>
            {
                var setup = draft.History.Setup;
                Require.That(
                    request.Bidder is ""
                        || request.Bidder.Equals(setup.Spec.Bidders[bidder].Name, StringComparison.OrdinalIgnoreCase),
                    "bidder",
                    "the token is for another bidder"
                );
                var submission = Require.Within("submission", () => Normalise(request.Submission, setup, bidder));
                if (draft.History.Receipts.GetValueOrDefault((bidder, request.RequestId)) is { } earlier)
                {
                    if (earlier.Submission.Equals(submission))
                        return;
                    if (request.RequestId is not "")
                        throw Errors.Of(StatusCode.AlreadyExists, "request_id: was used for another batch");
                }

                if (draft.Now >= draft.History.OpenRound?.Deadline)
                    await Deadlines.EnforceAsync(draft, store, cancel);
                Require.Within("submission", () => Check(submission, draft.History, bidder));
                draft.Add(
                    new()
                    {
                        ReportsReceived = new()
                        {
                            Bidder = bidder,
                            Submission = submission,
                            RequestId = request.RequestId,
                        },
                    }
                );
            },
            cancel
        );
        return history.Receipts[(bidder, request.RequestId)];
    }

    /// <summary>The batch as it is recorded: amounts rounded, bundles in one form, and no field that this version does not know.</summary>
    private static V1.Submission Normalise(V1.Submission given, Setup setup, int bidder)
    {
        Require.AtMost(
            given.Answers.Count + given.Bids.Count,
            Limits.ReportsPerBidder * 10,
            "answers",
            "answers and bids"
        );
        var answers = Require.Each(given.Answers, "answers", answer => answer.KindCase switch
            {
                V1.Answer.KindOneofCase.Value => new V1.Answer
                {
                    QueryId = answer.QueryId,
                    Value = Amount(answer.Value),
                },
                V1.Answer.KindOneofCase.Demand => new V1.Answer
                {
                    QueryId = answer.QueryId,
                    Demand = Allowed(answer.Demand, "demand"),
                },
                _ => throw new InputException("", "needs a value or a demand"),
            });
        var bids = Require.Each(given.Bids, "bids", bid => new V1.Report
        {
            Bundle = Allowed(bid.Bundle, "bundle"),
            Value = Amount(bid.Value),
        });
        Require.That(
            answers.DistinctBy(answer => answer.QueryId).Count() == answers.Length,
            "answers",
            "a query is answered twice"
        );
        Require.That(bids.DistinctBy(bid => bid.Bundle).Count() == bids.Length, "bids", "a bundle is bid on twice");
        return new()
        {
            Round = given.Round,
            Confirm = given.Confirm,
            Answers = { answers },
            Bids = { bids },
        };

        double Amount(double value) => setup.Currency.Round(Math.Abs(Require.Amount(value, "value")));

        V1.Bundle Allowed(V1.Bundle? message, string field)
        {
            var bundle = message.ToCore(setup.Catalogue, field);
            return setup.Limits[bidder].Allow(bundle)
                ? bundle.ToMessage()
                : throw new InputException(field, "is beyond your allocation limits");
        }
    }

    private static V1.Submission Check(V1.Submission submission, History history, int bidder)
    {
        Require.That(submission.Round >= 1, "round", "is required");
        if (history.Ending is not null)
            throw Errors.Of(StatusCode.FailedPrecondition, $"the auction is {history.State.Spelling()}");
        if (history.OpenRound is not { } round || round.Number != submission.Round)
            throw Errors.Of(
                StatusCode.FailedPrecondition,
                $"round {submission.Round} {(submission.Round <= history.ClosedRounds.Count ? "has closed" : "has not opened")}"
            );
        Require.AtMost(round.Sheets[bidder].Submissions + 1, MostPerRound, "", "submissions in one round");

        var (queries, record) = (round.Queries(bidder).ToDictionary(query => query.Id), history.Records[bidder]);
        Require.Each(submission.Answers, "answers", answer =>
        {
            var query = queries.GetValueOrDefault(answer.QueryId)
                ?? throw new InputException(
                    "query_id",
                    $"{answer.QueryId} is not one of your queries in round {round.Number}"
                );
            Require.That(
                query.Bundle is null == answer.Demand is not null,
                "",
                $"query {query.Id} asks for a {(query.Bundle is null ? "demand" : "value")}"
            );
            Require.That(
                answer.Demand is null || answer.Demand.ToCore().Cost([.. query.Prices.Amounts]) <= Limits.Amount,
                "demand",
                "costs more than the largest amount"
            );
            return answer;
        });

        var (asked, binding) = (
            queries
                .Values.Where(query => query.Bundle is not null)
                .ToDictionary(query => query.Bundle.ToCore(), query => query.Id),
            record.Bids(history.Setup.Currency).ToDictionary(bid => bid.Bundle, bid => bid.Value)
        );
        var mechanism = IMechanism.Of(history.Setup.Spec.Mechanism);
        Require.Each(submission.Bids, "bids", message =>
        {
            var bid = new Report(message.Bundle.ToCore(), message.Value);
            Require.That(!bid.Bundle.IsEmpty, "bundle", "must name at least one good");
            Require.That(
                !asked.TryGetValue(bid.Bundle, out var id),
                "bundle",
                $"is that of query {id}; answer the query instead"
            );
            Require.That(
                bid.Value >= binding.GetValueOrDefault(bid.Bundle),
                "value",
                $"cannot go below your binding bid of {binding.GetValueOrDefault(bid.Bundle)}"
            );
            return bid;
        });

        var sheet = round.Sheets[bidder].With(submission);
        Require.AtMost(record.Pushed.Count + sheet.Bids.Count, history.Setup.MostOwnBids, "bids", "bids of your own");
        mechanism.CheckBids(history, bidder, sheet.Bids);
        return submission;
    }
}
