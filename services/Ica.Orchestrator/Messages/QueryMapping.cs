using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Messages;

/// <summary>Maps queries, answers and submissions. It reads only messages that were checked before.</summary>
internal static class QueryMapping
{
    public static V1.Query ToMessage(this Query query) =>
        query switch
        {
            ValueQuery value => new() { Id = query.Id, Bundle = value.Bundle.ToMessage() },
            DemandQuery demand => new()
            {
                Id = query.Id,
                Prices = new() { Amounts = { demand.Prices } },
            },
            Offer offer => new() { Id = query.Id, Offer = ToMessage(offer) },
            _ => throw new ArgumentException($"No message holds a {query.GetType().Name}.", nameof(query)),
        };

    public static Query ToDomain(this V1.Query query) =>
        query.KindCase switch
        {
            V1.Query.KindOneofCase.Bundle => new ValueQuery(query.Bundle.ToCore()) { Id = query.Id },
            V1.Query.KindOneofCase.Prices => new DemandQuery([.. query.Prices.Amounts]) { Id = query.Id },
            V1.Query.KindOneofCase.Offer => ToDomain(query.Offer) with { Id = query.Id },
            _ => throw new InvalidDataException($"Query {query.Id} is of a kind that this version does not know."),
        };

    public static V1.Answer ToMessage(this Answer answer) =>
        answer switch
        {
            ValueAnswer value => new() { QueryId = answer.QueryId, Value = value.Value },
            DemandAnswer demand => new() { QueryId = answer.QueryId, Demand = demand.Bundle.ToMessage() },
            ChoiceAnswer choice => new() { QueryId = answer.QueryId, Choice = choice.Choice.ToMessage() },
            _ => throw new ArgumentException($"No message holds a {answer.GetType().Name}.", nameof(answer)),
        };

    public static Answer ToDomain(this V1.Answer answer) =>
        answer.KindCase switch
        {
            V1.Answer.KindOneofCase.Value => new ValueAnswer(answer.QueryId, answer.Value),
            V1.Answer.KindOneofCase.Demand => new DemandAnswer(answer.QueryId, answer.Demand.ToCore()),
            V1.Answer.KindOneofCase.Choice => new ChoiceAnswer(answer.QueryId, ToDomain(answer.Choice)),
            _ => throw new InvalidDataException("An answer is of a kind that this version does not know."),
        };

    public static V1.Submission ToMessage(this Submission submission) =>
        new()
        {
            Round = submission.Round,
            Answers = { submission.Answers.Select(ToMessage) },
            Bids = { submission.Bids.Select(bid => bid.ToMessage()) },
            Confirm = submission.Confirms,
            WithdrawnAnswers = { submission.WithdrawnAnswers },
            WithdrawnBids = { submission.WithdrawnBids.Select(bundle => bundle.ToMessage()) },
        };

    public static Submission ToDomain(this V1.Submission submission)
    {
        Answer[] answers = [.. submission.Answers.Select(ToDomain)];
        Report[] bids = [.. submission.Bids.Select(ToDomain)];
        return new Submission(submission.Round, answers, bids, submission.Confirm)
        {
            WithdrawnAnswers = [.. submission.WithdrawnAnswers],
            WithdrawnBids = [.. submission.WithdrawnBids.Select(bundle => bundle.ToCore())],
        };
    }

    /// <summary>See <see cref="Receipt.Fingerprint"/>.</summary>
    public static string Fingerprint(this V1.Submission submission) =>
        Convert.ToBase64String(SHA256.HashData(submission.ToByteArray()));

    private static V1.Offer ToMessage(Offer offer) =>
        new()
        {
            Prices = new() { Amounts = { offer.Prices } },
            Available = offer.Available.ToMessage(),
            Suggestion = offer.Suggestion.ToMessage(),
        };

    private static Offer ToDomain(V1.Offer offer) =>
        new([.. offer.Prices.Amounts], offer.Available.ToCore(), offer.Suggestion.ToCore());

    private static Report ToDomain(V1.Report report) => new(report.Bundle.ToCore(), report.Value);
}
