using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>The auctioneer's actions in words.</summary>
internal static class ActionText
{
    public const string ApprovalRule = "The outcome becomes final only once the auctioneer approves it.";

    /// <summary>Null for an event of another kind.</summary>
    public static string? Describe(V1.Event entry, V1.AuctionSpec spec)
    {
        return entry switch
        {
            { BidStruck: { } struck } =>
                $"struck {NameOf(struck.Bidder)}'s {InWords(struck.Bid, spec.Catalogue)}: {struck.Reason}",
            { BidderStruck: { } struck } => $"struck {NameOf(struck.Bidder)}, with all its bids: {struck.Reason}",
            { OutcomeProposed: not null } => "an outcome awaits approval",
            { OutcomeApproved: { } approved } => $"approved the outcome: {approved.Reason}",
            { Announced: { HasBidder: true } announced } =>
                $"announced to {NameOf(announced.Bidder)}: {announced.Text}",
            { Announced: { } announced } => $"announced to all: {announced.Text}",
            _ => null,
        };

        string NameOf(int bidder) => spec.Bidders[bidder].Name;
    }

    /// <summary>A sentence for the bidder whose view holds the notice.</summary>
    public static string Describe(V1.Notice notice, V1.Catalogue catalogue) =>
        notice.KindCase switch
        {
            V1.Notice.KindOneofCase.Announcement => $"Announcement: {notice.Announcement}",
            V1.Notice.KindOneofCase.PrivateAnnouncement => $"Announcement to you alone: {notice.PrivateAnnouncement}",
            V1.Notice.KindOneofCase.StruckBid => $"The auctioneer struck your {InWords(notice.StruckBid, catalogue)}.",
            V1.Notice.KindOneofCase.StruckBidder => "The auctioneer struck you from the auction, with all your bids.",
            V1.Notice.KindOneofCase.EnteredReceipt =>
                $"The auctioneer submitted for you in round {notice.Round}. Receipt {notice.EnteredReceipt}",
            _ => "The auctioneer sent a notice that this version cannot show.",
        };

    /// <summary>The strikes, the submissions for bidders and the approval. Null if there are none.</summary>
    public static Section? Interventions(V1.AuctionExport export)
    {
        var spec = export.Events[0].Created.Spec;
        string[][] rows = [.. export.Events.Where(IsIntervention).Select(Row)];
        var table = new TextTable("Actions", [">Event", "Time", "What happened"], rows);
        return rows.Length == 0
            ? null
            : new Section("The auctioneer's actions", "Struck bids do not count.", [table], []);

        string[] Row(V1.Event entry) =>
            [$"{entry.Number}", AuctionText.Time(entry.Time), AuctionText.Describe(entry, spec)];
    }

    private static bool IsIntervention(V1.Event entry) =>
        entry
            is { BidStruck: not null }
                or { BidderStruck: not null }
                or { OutcomeApproved: not null }
                or { ReportsReceived.ByAuctioneer: true };

    private static string InWords(V1.Report bid, V1.Catalogue catalogue) =>
        $"bid of {Money.Format(bid.Value)} on {BundleText.Format(bid.Bundle.ToCore(), catalogue.ToCore())}";
}
