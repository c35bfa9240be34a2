using System.Collections.Immutable;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Bidding;

/// <summary>A bidder's sheet in the open round with its amounts as stated, which in a purchase are costs.</summary>
internal static class StatedSheet
{
    public static Sheet SheetAfter(this History history, int bidder, Submission submission)
    {
        var round = history.OpenRound!;
        var sheet = round.Sheets[bidder];
        if (history.Sale.Ceilings is null)
            return sheet.With(submission);

        var answers = history.Sale.Restate(sheet.Answers.Values, round.QueriesOf(bidder));
        var stated = sheet with
        {
            Answers = answers.ToImmutableDictionary(answer => answer.QueryId),
            Bids = sheet.Bids.ConvertAll(history.Sale.Restate),
        };
        return stated.With(submission);
    }

    /// <summary>Each query of the open round, and then each bid of the bidder's own.</summary>
    public static Entry[] EntriesOf(this History history, int bidder, Sheet stated)
    {
        var sale = history.Sale;
        var queries = history.OpenRound!.QueriesOf(bidder).Select(sale.Restate);
        var asked = queries.Select(query => Entry.Of(query, stated.Answers.GetValueOrDefault(query.Id), sale.Currency));
        return [.. asked, .. stated.Bids.Select(Entry.Own)];
    }
}
