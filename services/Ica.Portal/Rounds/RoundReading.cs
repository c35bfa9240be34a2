using Ica.Files;

namespace Ica.Portal.Rounds;

/// <summary>An entry of the form with its amount read.</summary>
/// <param name="Query">Null for a bid of the bidder's own.</param>
/// <param name="Error">Why it cannot be put into a submission.</param>
internal sealed record ReadEntry(TypedEntry Typed, V1.Query? Query, AmountReading Amount, string? Error);

/// <summary>Reads the round's form as the submission that makes the bidder's sheet equal to it.</summary>
internal sealed class RoundReading
{
    private readonly V1.OpenRound round;
    private readonly Wording words;
    private readonly Dictionary<int, V1.Query> queries;

    public RoundReading(TypedRound typed, V1.BidderView view)
    {
        round = view.OpenRound;
        words = Wording.Of(view.Direction);
        queries = round.Queries.ToDictionary(query => query.Id);

        Typed = typed;
        Entries = [.. typed.Entries.Select(Read)];
    }

    public TypedRound Typed { get; }

    public ReadEntry[] Entries { get; }

    public int ErrorCount => Entries.Count(entry => entry.Error is not null);

    /// <param name="standIn">The amount for goods that have none yet, so that the check tells their range.</param>
    public V1.Submission ToSubmission(Func<Bundle, double>? standIn = null)
    {
        var submission = new V1.Submission { Round = round.Round };
        foreach (var entry in Entries)
        {
            var bundle = entry.Typed.Bundle;
            var amount = entry.Amount.Value ?? standIn?.Invoke(bundle);
            if (entry.Query is { } query && AnswerTo(query, bundle, amount) is { } answer)
                submission.Answers.Add(answer);
            else if (entry.Query is null && !bundle.IsEmpty && amount is { } value)
                submission.Bids.Add(new Report(bundle, value).ToMessage());
        }

        WithdrawTheRest(submission);
        return submission;
    }

    private static V1.Answer? AnswerTo(V1.Query query, Bundle bundle, double? amount) =>
        (query, amount) switch
        {
            ({ Prices: not null }, _) => new() { QueryId = query.Id, Demand = bundle.ToMessage() },
            ({ Offer: not null }, _) when bundle.IsEmpty => new() { QueryId = query.Id, Choice = new() },
            ({ Offer: not null }, { } value) => new()
            {
                QueryId = query.Id,
                Choice = new Report(bundle, value).ToMessage(),
            },
            (_, { } value) => new() { QueryId = query.Id, Value = value },
            _ => null,
        };

    private void WithdrawTheRest(V1.Submission submission)
    {
        var answered = submission.Answers.Select(answer => answer.QueryId);
        submission.WithdrawnAnswers.AddRange(round.Answers.Select(answer => answer.QueryId).Except(answered));

        var bidOn = submission.Bids.Select(bid => bid.Bundle);
        submission.WithdrawnBids.AddRange(round.Bids.Select(bid => bid.Bundle).Except(bidOn));
    }

    private ReadEntry Read(TypedEntry entry)
    {
        var query = queries.GetValueOrDefault(entry.QueryId);
        if (query is null && entry.QueryId != 0)
            throw new InvalidDataException("The form answers a query of another round.");

        var amount = AmountReading.Of(entry.Amount, words);
        var pairsGoodsWithAmount = query is null or { Offer: not null };
        var omission = pairsGoodsWithAmount && Typed.IsFinished ? Omission(entry, amount.Value) : null;
        return new ReadEntry(entry, query, amount, amount.Error ?? omission);
    }

    private string? Omission(TypedEntry entry, double? amount)
    {
        if (entry.Bundle.IsEmpty)
            return amount > 0 ? $"Pick the goods that this {words.Value} is for, or clear it." : null;

        var otherwise = entry.QueryId == 0 ? "withdraw the bid" : $"{words.Take} nothing";
        return amount is null ? $"State your {words.Value} for these goods, or {otherwise}." : null;
    }
}
