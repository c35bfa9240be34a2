using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>The check of a batch in words, for the bidder whose view is given.</summary>
internal sealed class CheckText(V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(view.Direction);
    private readonly Dictionary<int, V1.Query> queries = view.OpenRound.Queries.ToDictionary(query => query.Id);

    public string[] Headers => ["Entry", "Bundle", $">{Wording.Title(words.Value)}", "Lowest", "Highest"];

    public string[] Row(V1.CheckedEntry entry) =>
        [
            entry.QueryId == 0 ? "own bid" : NameOfQuery(entry.QueryId),
            entry.Bundle is null ? "" : InWords(entry.Bundle),
            entry.HasAmount ? Money.Format(entry.Amount) : "no answer",
            Describe(entry.Lowest),
            Describe(entry.Highest),
        ];

    public string Summary(V1.SubmissionCheck check)
    {
        var answered = check.Entries.Count(entry => entry.QueryId != 0 && entry.HasAmount);
        var ownBids = check.Entries.Count(entry => entry.QueryId == 0);
        var answers = queries.Count == 0 ? "" : $"Answered: {answered} of {queries.Count}. ";
        return $"{answers}Bids of your own: {ownBids}. "
            + $"Highest {words.Value}: {Money.Format(check.HighestAmount)}.";
    }

    /// <summary>Names the entry as the bidder knows it, by its query or its goods.</summary>
    public string Describe(V1.SubmissionError error) =>
        error switch
        {
            { QueryId: not 0 } => $"{NameOfQuery(error.QueryId)}: {ReasonWithSubject(error)}",
            { Bundle: not null } => $"your bid on {InWords(error.Bundle)}: {ReasonWithSubject(error)}",
            _ => $"{error.Field}: {error.Reason}",
        };

    /// <summary>A sentence for each warning, but only one for all unanswered queries.</summary>
    public IEnumerable<string> Describe(IEnumerable<V1.SubmissionWarning> warnings)
    {
        var byIsUnanswered = warnings.ToLookup(warning => warning.Kind == V1.WarningKind.Unanswered);
        foreach (var warning in byIsUnanswered[false])
            yield return Describe(warning);

        int[] unanswered = [.. byIsUnanswered[true].Select(warning => warning.Entry.QueryId)];
        if (unanswered is [var only])
            yield return $"{NameOfQuery(only)} has no answer";
        else if (unanswered.Length > 0)
            yield return $"{unanswered.Length} queries have no answer: {string.Join(", ", unanswered)}";
    }

    public static string ReasonWithSubject(V1.SubmissionError error)
    {
        var isAboutGoods = error.Field.Split('.')[^1] is "bundle" or "demand";
        return isAboutGoods ? $"the bundle {error.Reason}" : error.Reason;
    }

    public static string Describe(V1.AmountBound bound)
    {
        var amount = Money.Format(bound.Amount);
        var rule = bound.Rule.Spelling().Replace('-', ' ');
        return bound switch
        {
            { Rule: V1.BoundRule.NotNegative } => amount,
            { Round: > 0 } => $"{amount} ({rule}, round {bound.Round})",
            _ => $"{amount} ({rule})",
        };
    }

    public string Describe(V1.SubmissionWarning warning)
    {
        var entry = warning.Entry;
        var bid = $"your {words.Value} of {Money.Format(entry.Amount)} for {InWords(entry.Bundle)}";
        var reference = Money.Format(warning.Reference);
        var likelySlip = $"your other bids, which suggest about {reference}; check its digits";
        return warning.Kind switch
        {
            V1.WarningKind.FarAboveOthers => $"{bid} is far above {likelySlip}",
            V1.WarningKind.FarBelowOthers => $"{bid} is far below {likelySlip}",
            V1.WarningKind.TakesNothing when IsOffer(entry.QueryId) =>
                $"you {words.Take} nothing from offer {entry.QueryId}",
            V1.WarningKind.TakesNothing => "you demand nothing, which may limit what you can bid later",
            V1.WarningKind.WorseThanPrice => $"{bid} is {words.Worse} its price of {reference} "
                + $"in offer {entry.QueryId}; it counts as a bid, but taking nothing would suit you better",
            V1.WarningKind.WorseThanBindingBid =>
                $"{bid} is {words.Worse} your bid of {reference} on it, which stays binding",
            V1.WarningKind.AboveCeiling => $"{bid} is above the ceiling of {reference}, so it cannot win",
            _ => $"{bid} may be a slip",
        };
    }

    private bool IsOffer(int queryId) => queries.GetValueOrDefault(queryId)?.Offer is not null;

    private string NameOfQuery(int id) => IsOffer(id) ? $"offer {id}" : $"query {id}";

    private string InWords(V1.Bundle? bundle) => BundleText.Format(bundle.ToCore(), catalogue);
}
