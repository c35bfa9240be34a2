using System.Collections.Immutable;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>The auctioneer's actions that bidders are told of, in order.</summary>
internal sealed record Notices
{
    public static Notices None { get; } = new();

    private ImmutableList<Notice> All { get; init; } = [];

    public IEnumerable<TEvent> Events<TEvent>() => All.Select(notice => notice.Recorded.Event).OfType<TEvent>();

    public Notices After(RecordedEvent recorded, int round) =>
        recorded.Event switch
        {
            Announced announced => With(new Notice(announced.Bidder, round, recorded)),
            Strike strike => With(new Notice(strike.Bidder, round, recorded)),
            ReportsReceived { AuctioneersReason: not null } entered => With(
                new Notice(entered.Bidder, round, recorded with { Event = WithoutReports(entered) })
            ),
            _ => this,
        };

    public int CountFor(int bidder) => For(bidder).Count();

    public IEnumerable<V1.Notice> ShownTo(int bidder, Sale sale) => For(bidder).Select(notice => Show(notice, sale));

    /// <summary>Submissions stay in the store, so that a history stays small.</summary>
    private static ReportsReceived WithoutReports(ReportsReceived entered) =>
        entered with
        {
            Submission = new Submission(entered.Submission.Round, [], [], entered.Submission.Confirms),
        };

    private static V1.Notice Show(Notice notice, Sale sale)
    {
        V1.Notice shown = notice.Recorded.Event switch
        {
            Announced { Bidder: null } announced => new() { Announcement = announced.Text },
            Announced announced => new() { PrivateAnnouncement = announced.Text },
            BidStruck struck => new() { StruckBid = sale.Restate(struck.Bid).ToMessage() },
            BidderStruck => new() { StruckBidder = true },
            _ => new() { EnteredReceipt = Receipt.For(notice.Recorded).EventHash },
        };
        shown.Time = notice.Recorded.Time.ToTimestamp();
        shown.Round = notice.Round;
        return shown;
    }

    private IEnumerable<Notice> For(int bidder) =>
        All.Where(notice => notice.Bidder is null || notice.Bidder == bidder);

    private Notices With(Notice notice) => this with { All = All.Add(notice) };

    /// <param name="Bidder">Null for all bidders.</param>
    private sealed record Notice(int? Bidder, int Round, RecordedEvent Recorded);
}
