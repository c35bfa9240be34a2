using System.Collections.Immutable;
using Ica.Orchestrator.Rules.Actions;

namespace Ica.Orchestrator.Auctions;

// What the auctioneer's actions add up to. A strike leaves the records and rounds as if the bids had not been made.
internal sealed partial record History
{
    public ImmutableHashSet<int> StruckBidders { get; private init; } = [];

    /// <summary>The bidders who are not struck.</summary>
    public IEnumerable<int> Contenders => Sale.Bidders.Where(bidder => !IsStruck(bidder));

    /// <summary>With all that was struck later. A total that changed would show bidders a rival's demand.</summary>
    public ImmutableList<Round> RoundsAsClosed { get; private init; } = [];

    public Approval Approval { get; private init; } = Approval.NotBegun;

    /// <summary>The outcome that awaits approval, if there is one.</summary>
    public Proposal? PendingProposal => Ending is null ? Approval.Proposal : null;

    public Notices Notices { get; private init; } = Notices.None;

    public bool IsStruck(int bidder) => StruckBidders.Contains(bidder);

    private History Act(RecordedEvent recorded)
    {
        var next = this with
        {
            Approval = Approval.After(recorded),
            Notices = Notices.After(recorded, LatestRound),
            Bytes = Bytes + Footprint.Of((ActionEvent)recorded.Event),
        };
        return recorded.Event switch
        {
            Strike strike => next.Without(strike),
            OutcomeProposed => next with { LastClosing = Head },
            _ => next,
        };
    }

    /// <summary>The basis moves, so all work in progress is dropped, and an order to accept with it.</summary>
    private History Without(Strike strike)
    {
        var bidder = strike.Bidder;
        var record = strike is BidStruck struck
            ? Records[bidder].Without(struck.Bid, Sale.Currency)
            : Records[bidder].WithoutBids();
        return this with
        {
            StruckBidders = strike is BidderStruck ? StruckBidders.Add(bidder) : StruckBidders,
            Records = Records.SetItem(bidder, record),
            ClosedRounds = ClosedRounds.ConvertAll(round => round.Without(strike, Sale)),
            OpenRound = OpenRound?.Without(strike, Sale),
            Submissions = Submissions.SetItem(bidder, Submissions[bidder].AfterStrike()),
            LastClosing = Head,
            Acceptance = null,
        };
    }
}
