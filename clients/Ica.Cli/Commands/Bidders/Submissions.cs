namespace Ica.Cli.Commands.Bidders;

internal static class Submissions
{
    /// <summary>The number of answers and bids that a batch takes back.</summary>
    public static int Withdrawals(this V1.Submission submission) =>
        submission.WithdrawnAnswers.Count + submission.WithdrawnBids.Count;
}
