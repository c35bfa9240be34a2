using Google.Protobuf.Collections;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Api;

/// <summary>Reads a bidder's batch as it will be recorded: amounts rounded, and bundles within the limits.</summary>
internal sealed class SubmissionReader(Sale sale, int bidder)
{
    private const int MostEntries = Limits.SubmissionEntries;

    public Submission Read(V1.Submission given) => Read(given, new Refusals());

    /// <summary>Gives the entries that can be read.</summary>
    public Submission Read(V1.Submission given, Refusals refusals)
    {
        Require.AtMost(given.Answers.Count + given.Bids.Count, MostEntries, BatchLists.Answers, "answers and bids");
        Require.AtMost(given.WithdrawnAnswers.Count, MostEntries, BatchLists.WithdrawnAnswers, "withdrawals");
        Require.AtMost(given.WithdrawnBids.Count, MostEntries, BatchLists.WithdrawnBids, "withdrawals");

        var answers = ReadAnswers(given.Answers, refusals);
        var bids = ReadBids(given.Bids, refusals);
        return new Submission(given.Round, answers, bids, given.Confirm)
        {
            WithdrawnAnswers = ReadWithdrawnAnswers(given.WithdrawnAnswers, answers, refusals),
            WithdrawnBids = ReadWithdrawnBids(given.WithdrawnBids, bids, refusals),
        };
    }

    private Answer[] ReadAnswers(RepeatedField<V1.Answer> messages, Refusals refusals)
    {
        var answered = new HashSet<int>();
        var answers = refusals.Read(messages, BatchLists.Answers, ReadAnswer);
        return refusals.Sift(answers, BatchLists.Answers, CheckIsFirst);

        void CheckIsFirst(Answer answer) => Require.That(answered.Add(answer.QueryId), "", "a query is answered twice");
    }

    private Report[] ReadBids(RepeatedField<V1.Report> messages, Refusals refusals)
    {
        var bidOn = new HashSet<Bundle>();
        var bids = refusals.Read(messages, BatchLists.Bids, ReadBid);
        return refusals.Sift(bids, BatchLists.Bids, CheckIsFirst);

        void CheckIsFirst(Report bid) => Require.That(bidOn.Add(bid.Bundle), "", "a bundle is bid on twice");
    }

    private static int[] ReadWithdrawnAnswers(RepeatedField<int> queryIds, Answer[] answers, Refusals refusals)
    {
        var answered = answers.Select(answer => answer.QueryId).ToHashSet();
        var withdrawn = new HashSet<int>();
        return refusals.Sift(queryIds, BatchLists.WithdrawnAnswers, Check);

        void Check(int id)
        {
            Require.That(withdrawn.Add(id), "", "an answer is withdrawn twice");
            Require.That(!answered.Contains(id), "", "a query is both answered and withdrawn");
        }
    }

    private Bundle[] ReadWithdrawnBids(RepeatedField<V1.Bundle> messages, Report[] bids, Refusals refusals)
    {
        var bidOn = bids.Select(bid => bid.Bundle).ToHashSet();
        var withdrawn = new HashSet<Bundle>();
        return refusals.Read(messages, BatchLists.WithdrawnBids, ReadWithdrawal);

        Bundle ReadWithdrawal(V1.Bundle message)
        {
            var bundle = message.ToCore(sale.Catalogue, "");
            Require.That(withdrawn.Add(bundle), "", "a bid is withdrawn twice");
            Require.That(!bidOn.Contains(bundle), "", "a bundle is both bid on and withdrawn");
            return bundle;
        }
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
