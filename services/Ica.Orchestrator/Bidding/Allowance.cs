using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Bidding;

/// <summary>Bounds what one bidder can add to a history in a round, but always lets the bidder finish it.</summary>
internal static class Allowance
{
    private const int Kilobyte = 1024;
    private const int Megabyte = 1024 * Kilobyte;

    private const int MostSubmissions = 5000;

    /// <summary>Twice what the most bids on the largest bundles take.</summary>
    private const int MostBytes = 32 * Megabyte;

    private const int MostBytesOfCorrection = 2 * Kilobyte;

    public static void Check(Submission submission, int bidder, History history)
    {
        var sheet = history.OpenRound!.Sheets[bidder];
        var bytes = submission.ToMessage().CalculateSize();
        var isCorrection = bytes <= MostBytesOfCorrection || IsSingleEntry(submission);
        var finishesRound = submission.Confirms && !sheet.IsConfirmed;
        if (isCorrection && finishesRound)
            return;

        Require.AtMost(sheet.Submissions + 1, MostSubmissions, "", "submissions in one round");

        var bytesInRound = history.SubmissionsOf(bidder).BytesInRound + bytes;
        Require.That(
            isCorrection || bytesInRound <= MostBytes,
            "",
            $"would take your submissions in this round past the limit of {MostBytes / Megabyte} MB; you can still "
                + $"confirm, and send one bid or answer, or up to {MostBytesOfCorrection / Kilobyte} KB, at a time"
        );
    }

    /// <summary>One bundle of very many goods can be larger than a correction otherwise may.</summary>
    private static bool IsSingleEntry(Submission submission)
    {
        var withdrawals = submission.WithdrawnAnswers.Count + submission.WithdrawnBids.Count;
        return submission.Answers.Count + submission.Bids.Count + withdrawals == 1;
    }
}
