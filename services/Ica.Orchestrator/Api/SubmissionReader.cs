using Google.Protobuf.Collections;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Api;

/// <summary>Reads a bidder's batch as it will be recorded: amounts rounded, and bundles within the limits.</summary>
internal sealed class SubmissionReader(Sale sale, int bidder)
{
    private const int MostEntries = Limits.SubmissionEntries;

    public Submission Read(V1.Submission given)
    {
        Require.AtMost(given.Answers.Count + given.Bids.Count, MostEntries, "answers", "answers and bids");
        var answers = Require.Each(given.Answers, "answers", ReadAnswer);
        var bids = Require.Each(given.Bids, "bids", ReadBid);

        var answeredQueries = answers.DistinctBy(answer => answer.QueryId).Count();
        Require.That(answeredQueries == answers.Length, "answers", "a query is answered twice");
        var bundlesBidOn = bids.DistinctBy(bid => bid.Bundle).Count();
        Require.That(bundlesBidOn == bids.Length, "bids", "a bundle is bid on twice");
        return new Submission(given.Round, answers, bids, given.Confirm)
        {
            WithdrawnAnswers = ReadWithdrawnAnswers(given.WithdrawnAnswers, answers),
            WithdrawnBids = ReadWithdrawnBids(given.WithdrawnBids, bids),
        };
    }

    private static int[] ReadWithdrawnAnswers(RepeatedField<int> queryIds, Answer[] answers)
    {
        const string Field = "withdrawn_answers";
        Require.AtMost(queryIds.Count, MostEntries, Field, "withdrawals");

        var withdrawn = queryIds.ToHashSet();
        Require.That(withdrawn.Count == queryIds.Count, Field, "an answer is withdrawn twice");
        var answered = answers.Select(answer => answer.QueryId);
        Require.That(!withdrawn.Overlaps(answered), Field, "a query is both answered and withdrawn");
        return [.. queryIds];
    }

    private Bundle[] ReadWithdrawnBids(RepeatedField<V1.Bundle> messages, Report[] bids)
    {
        const string Field = "withdrawn_bids";
        Require.AtMost(messages.Count, MostEntries, Field, "withdrawals");
        var bundles = Require.Each(messages, Field, message => message.ToCore(sale.Catalogue, ""));

        var withdrawn = bundles.ToHashSet();
        Require.That(withdrawn.Count == bundles.Length, Field, "a bid is withdrawn twice");
        var bidOn = bids.Select(bid => bid.Bundle);
        Require.That(!withdrawn.Overlaps(bidOn), Field, "a bundle is both bid on and withdrawn");
        return bundles;
    }

    private Answer ReadAnswer(V1.Answer answer) =>
        answer.KindCase switch
        {
            V1.Answer.KindOneofCase.Value => new ValueAnswer(answer.QueryId, ReadAmount(answer.Value)),
            V1.Answer.KindOneofCase.Demand => new DemandAnswer(answer.QueryId, ReadBundle(answer.Demand, "demand")),
            V1.Answer.KindOneofCase.Choice => new ChoiceAnswer(answer.QueryId, ReadChoice(answer.Choice)),
            _ => throw new InputException("", "needs a value, a demand or a choice"),
        };

    private Report ReadChoice(V1.Report message)
    {
        var choice = Require.Within("choice", () => ReadBid(message));
        var valuesNothing = choice.Bundle.IsEmpty && choice.Value > 0;
        Require.That(!valuesNothing, "choice.bundle", "names no good, so its value must be 0");
        return choice;
    }

    private Report ReadBid(V1.Report bid) => new(ReadBundle(bid.Bundle, "bundle"), ReadAmount(bid.Value));

    private double ReadAmount(double value) => sale.CheckedAmount(value, "value");

    private Bundle ReadBundle(V1.Bundle? message, string field)
    {
        var bundle = message.ToCore(sale.Catalogue, field);
        Require.That(sale.Limits[bidder].Allow(bundle), field, "is beyond your allocation limits");
        return bundle;
    }
}
