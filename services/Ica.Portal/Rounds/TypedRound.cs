namespace Ica.Portal.Rounds;

/// <summary>One entry of the round's form, as the bidder left it.</summary>
/// <param name="QueryId">0 for a bid of the bidder's own.</param>
internal sealed record TypedEntry(int QueryId, Bundle Bundle, string Amount)
{
    public static TypedEntry NewBid { get; } = new(QueryId: 0, Bundle.Empty, Amount: "");

    public EntryKey Key => EntryKey.Of(QueryId, Bundle);
}

/// <summary>All that the round's form holds. It stands for the bidder's whole sheet.</summary>
internal sealed record TypedRound(int Round, int SheetVersion, TypedEntry[] Entries)
{
    /// <summary>Three for each entry, and some for the form itself.</summary>
    public const int MostFields = 4 * Limits.SubmissionEntries;

    /// <summary>The bidder has asked for the check, so an amount that is missing is an error.</summary>
    public bool IsFinished { get; init; }

    /// <summary>The form as it starts: with what stands, and the suggestion for an offer without an answer.</summary>
    public static TypedRound StandingIn(V1.OpenRound round)
    {
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        var asked = round.Queries.Select(query => EntryOf(query, answers.GetValueOrDefault(query.Id)));
        var own = round.Bids.Select(bid => EntryOf(queryId: 0, bid));
        return new TypedRound(round.Round, round.SheetVersion, [.. asked, .. own]);
    }

    public static TypedRound PostedIn(IFormCollection form, Catalogue catalogue)
    {
        var queryIds = form["query"].Select(FormText.Number);
        var bundles = form["goods"].Select(goods => FormText.Unpack(goods, catalogue));
        var amounts = form["amount"].Select(amount => amount ?? "");
        var entries = queryIds.Zip(bundles, amounts).Select(row => new TypedEntry(row.First, row.Second, row.Third));

        var round = FormText.Number(form["round"]);
        var sheetVersion = FormText.Number(form["sheetVersion"]);
        return new TypedRound(round, sheetVersion, [.. entries]) { IsFinished = form.ContainsKey("finished") };
    }

    private static TypedEntry EntryOf(V1.Query query, V1.Answer? answer) =>
        answer switch
        {
            null => new(query.Id, (query.Bundle ?? query.Offer?.Suggestion).ToCore(), Amount: ""),
            { Choice: { } choice } => EntryOf(query.Id, choice),
            { Demand: { } demand } => new(query.Id, demand.ToCore(), Amount: ""),
            _ => new(query.Id, query.Bundle.ToCore(), FormText.Amount(answer.Value)),
        };

    private static TypedEntry EntryOf(int queryId, V1.Report bid)
    {
        var bundle = bid.Bundle.ToCore();
        return new TypedEntry(queryId, bundle, bundle.IsEmpty ? "" : FormText.Amount(bid.Value));
    }
}
