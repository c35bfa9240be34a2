using Ica.Files;

namespace Ica.Portal.Records;

internal static class SubmissionText
{
    /// <summary>Such as "2 answers, 1 bid of your own and your confirmation".</summary>
    public static string Summary(V1.Submission sent)
    {
        var withdrawals = sent.WithdrawnAnswers.Count + sent.WithdrawnBids.Count;
        string?[] parts =
        [
            sent.Answers.Count > 0 ? Counted.Of(sent.Answers.Count, "answer") : null,
            sent.Bids.Count > 0 ? $"{Counted.Of(sent.Bids.Count, "bid")} of your own" : null,
            withdrawals > 0 ? Counted.Of(withdrawals, "withdrawal") : null,
            sent.Confirm ? "your confirmation" : null,
        ];
        return parts.OfType<string>().ToArray() switch
        {
            [] => "no change",
            [var only] => only,
            [.. var first, var last] => $"{string.Join(", ", first)} and {last}",
        };
    }
}
