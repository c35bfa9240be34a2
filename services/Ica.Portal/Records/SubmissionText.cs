using Ica.Files;

namespace Ica.Portal.Records;

internal static class SubmissionText
{
    /// <summary>Such as "2 answers, 1 bid of your own and your confirmation".</summary>
    public static string Summary(V1.Submission sent, string whose = "your")
    {
        var withdrawals = sent.WithdrawnAnswers.Count + sent.WithdrawnBids.Count;
        string?[] parts =
        [
            sent.Answers.Count > 0 ? Counted.Of(sent.Answers.Count, "answer") : null,
            sent.Bids.Count > 0 ? $"{Counted.Of(sent.Bids.Count, "bid")} of {whose} own" : null,
            withdrawals > 0 ? Counted.Of(withdrawals, "withdrawal") : null,
            sent.Confirm ? $"{whose} confirmation" : null,
        ];
        return parts.OfType<string>().ToArray() switch
        {
            [] => "no change",
            [var only] => only,
            [.. var first, var last] => $"{string.Join(", ", first)} and {last}",
        };
    }
}
