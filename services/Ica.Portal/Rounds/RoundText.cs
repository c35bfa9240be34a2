using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Rounds;

/// <summary>The entries of a bidder's open round, in the words of a page.</summary>
internal sealed class RoundText(V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Dictionary<int, V1.Query> queries = view.OpenRound.Queries.ToDictionary(query => query.Id);

    public static string Sentence(string clause) => $"{Wording.Title(clause.TrimEnd('.'))}.";

    public static string Amount(double amount) => Money.AsStated(amount);

    public static string Reason(V1.SubmissionError error) => Sentence(CheckText.ReasonWithSubject(error));

    /// <summary>The allowed amounts, with the rules that set them. Empty if no rule narrows them.</summary>
    public static string Range(V1.CheckedEntry entry)
    {
        var hasFloor = entry.Lowest.Rule != V1.BoundRule.NotNegative;
        var hasCap = entry.Highest.Rule != V1.BoundRule.LargestAmount;
        var lowest = CheckText.Describe(entry.Lowest);
        var highest = CheckText.Describe(entry.Highest);
        return (hasFloor, hasCap) switch
        {
            (true, true) => $"from {lowest} to {highest}",
            (true, false) => $"at least {lowest}",
            (false, true) => $"at most {highest}",
            _ => "",
        };
    }

    /// <summary>Why the view takes no submission for a round. Null if it takes one.</summary>
    public static string? WhyClosed(V1.BidderView view, int round) =>
        view switch
        {
            { Struck: true } => "The auctioneer has removed you from this sale.",
            { State: V1.AuctionState.Cancelled } => "The auctioneer has cancelled this sale.",
            _ when view.OpenRound?.Round != round => $"Round {round} has closed.",
            { OpenRound.DeadlinePassed: true } => $"Your deadline for round {round} has passed.",
            _ => null,
        };

    /// <param name="queryId">0 for a bid of the bidder's own.</param>
    public string Name(int queryId) =>
        queries.GetValueOrDefault(queryId) switch
        {
            _ when queryId == 0 => "Own bid",
            { Offer: not null } => $"Offer {queryId}",
            { Prices: not null } => "Your demand",
            _ => $"Query {queryId}",
        };

    public string Goods(Bundle bundle) => BundleText.Display(bundle, catalogue);
}
