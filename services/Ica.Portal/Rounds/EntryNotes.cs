using Grpc.Core;
using Ica.Files;

namespace Ica.Portal.Rounds;

/// <summary>What the form says beside an entry while the bidder types.</summary>
internal sealed record EntryNotes
{
    public string? Understood { get; init; }

    public string[] Errors { get; init; } = [];

    /// <summary>What an ambiguous amount could mean.</summary>
    public double[] Meanings { get; init; } = [];

    /// <summary>The bid on the same goods from a closed round.</summary>
    public double? Binding { get; init; }

    public string Range { get; init; } = "";

    /// <summary>The notes on each entry, from the same check that the review makes.</summary>
    public static async Task<EntryNotes[]> OnAsync(
        RoundReading reading,
        V1.BidderView view,
        V1.BidderService.BidderServiceClient bidder
    )
    {
        var binding = new StatedValues(StatedValues.OfClosedRounds(view), Wording.Of(view.Direction));
        var submission = reading.ToSubmission(standIn: bundle => binding.Of(bundle) ?? 0);
        var check = await CheckAsync(submission, bidder);

        var standing = check.Entries.ToDictionary(EntryKey.Of);
        var refusals = check.Errors.ToLookup(EntryKey.Of, RoundText.Reason);
        return [.. reading.Entries.Select(NotesOn)];

        EntryNotes NotesOn(ReadEntry entry)
        {
            var typed = entry.Typed;
            var counted = standing.GetValueOrDefault(typed.Key);
            var takesAmount = entry.Query?.Prices is null && !typed.Bundle.IsEmpty;
            return new EntryNotes
            {
                Understood = HowUnderstood(entry, counted),
                Errors = entry.Error is { } error ? [error] : [.. refusals[typed.Key]],
                Meanings = entry.Amount.Meanings,
                Binding = takesAmount ? binding.Of(typed.Bundle) : null,
                Range = takesAmount && counted is not null ? RoundText.Range(counted) : "",
            };
        }
    }

    /// <summary>Empty if the round has just closed, of which the page learns by itself.</summary>
    private static async Task<V1.SubmissionCheck> CheckAsync(
        V1.Submission submission,
        V1.BidderService.BidderServiceClient bidder
    )
    {
        try
        {
            var reply = await bidder.CheckSubmissionAsync(new() { Submission = submission });
            return reply.Check;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.FailedPrecondition)
        {
            return new V1.SubmissionCheck();
        }
    }

    private static string? HowUnderstood(ReadEntry entry, V1.CheckedEntry? counted)
    {
        if (entry.Query?.Prices is not null && counted is { Amount: > 0 })
            return $"This demand is a binding bid of {RoundText.Amount(counted.Amount)}.";
        if (entry.Amount.Value is not { } typed)
            return null;

        var isRounded = counted is { HasAmount: true } && counted.Amount != typed && !entry.Typed.Bundle.IsEmpty;
        var rounding = isRounded ? $", and rounded to {RoundText.Amount(counted!.Amount)}" : "";
        return $"Read as {RoundText.Amount(typed)}{rounding}.";
    }
}
