using Ica.Files;
using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;

namespace Ica.Portal.Records;

/// <summary>What a bidder is to do next, and by when.</summary>
internal sealed record NextStep(string Title, string Advice)
{
    private const string MovesOn = "This page moves on by itself.";
    private const string NoOutcome = "It has no outcome: nobody wins anything, and no payment is due.";

    /// <summary>The words before <see cref="Due"/>, as in "It closes".</summary>
    public string DueLabel { get; private init; } = "";

    /// <summary>Unset while no clock runs.</summary>
    public DateTimeOffset? Due { get; private init; }

    public bool IsPaused { get; private init; }

    /// <summary>The open round awaits the bidder's confirmation.</summary>
    public bool NeedsBidder { get; private init; }

    public IReadOnlyList<Link> Links { get; private init; } = [];

    public static NextStep Of(V1.BidderView view, Seat seat, DateTimeOffset now) =>
        view switch
        {
            { State: V1.AuctionState.Finished } => Ended("The sale has finished", "The outcome is final.", seat),
            { State: V1.AuctionState.Cancelled } => Ended("The sale was cancelled", NoOutcome, seat),
            { State: V1.AuctionState.Failed } => Ended("The sale could not be completed", NoOutcome, seat),
            { Struck: true } => new(
                "You are out of this sale",
                "The auctioneer struck you, with all your bids. You win nothing, and no payment is due."
            ),
            { OpenRound: { DeadlinePassed: false } round } => InRound(view, round, seat),
            { OpenRound: { } round } => new(
                $"Your time for round {round.Round} is over",
                $"What you sent in time counts, and the round takes nothing more from you. {MovesOn}"
            ),
            { State: V1.AuctionState.Paused } => new(
                "The sale is paused",
                $"There is nothing to do until the auctioneer resumes it. {MovesOn}"
            ),
            _ => BetweenRounds(view, now),
        };

    private static NextStep Ended(string title, string advice, Seat seat) =>
        new(title, advice) { Links = [new("See your result", $"{seat.Path}/result")] };

    private static NextStep InRound(V1.BidderView view, V1.OpenRound round, Seat seat)
    {
        var step = round.Confirmed ? Confirmed(round, seat) : Unconfirmed(view, round, seat);
        if (view.State == V1.AuctionState.Paused)
            return step with { IsPaused = true };

        return step with
        {
            Due = round.Deadline?.ToDateTimeOffset(),
        };
    }

    private static NextStep Confirmed(V1.OpenRound round, Seat seat)
    {
        var asksNothing = round is { Queries.Count: 0, Supplementary: false };
        var title = asksNothing ? $"Round {round.Round} has no questions for you" : $"Round {round.Round} is confirmed";
        return new(title, $"Nothing more is needed from you. {MovesOn}")
        {
            DueLabel = "It closes once everyone has confirmed, and at the latest",
            Links = [new("Review or change your bids", $"{seat.Path}/round"), SheetLink(seat)],
        };
    }

    private static NextStep Unconfirmed(V1.BidderView view, V1.OpenRound round, Seat seat)
    {
        var hasSent = round.Answers.Count + round.Bids.Count > 0;
        var step = hasSent
            ? new NextStep($"Round {round.Round} awaits your confirmation", Progress(round))
            : new NextStep($"Round {round.Round} is open", TaskIn(round, Wording.Of(view.Direction)));
        return step with
        {
            NeedsBidder = true,
            DueLabel = round.InExtraTime ? "You are using an extension right. Your extra time ends" : "It closes",
            Links = [new(hasSent ? "Review and confirm" : "Start bidding", $"{seat.Path}/round"), SheetLink(seat)],
        };
    }

    private static Link SheetLink(Seat seat) => new("Use a spreadsheet", $"{seat.Path}/sheet");

    private static string Progress(V1.OpenRound round)
    {
        var answers = $"answered {round.Answers.Count} of {Counted.Of(round.Queries.Count, "question")}";
        var bids = $"made {Counted.Of(round.Bids.Count, "bid")} of your own";
        var sent = round switch
        {
            { Queries.Count: 0 } => bids,
            { Bids.Count: 0 } => answers,
            _ => $"{answers} and {bids}",
        };
        return $"You have {sent}. That counts when the round closes, even unconfirmed. Confirm once you have finished.";
    }

    private static string TaskIn(V1.OpenRound round, Wording words) =>
        round switch
        {
            { Supplementary: true } =>
                "This is the last round. Raise your bids or bid on other bundles if you wish, and then confirm.",
            { Queries: [{ Prices: not null }] } => "Say which goods you want at this round's prices, and then confirm.",
            _ => $"Answer {Counted.Of(round.Queries.Count, "question")} about your {words.Value}s, and then confirm.",
        };

    private static NextStep BetweenRounds(V1.BidderView view, DateTimeOffset now)
    {
        if (view.Schedule?.StartTime() is { } start && start > now)
            return new("The sale has not started", $"Meanwhile, look through the goods and your terms. {MovesOn}")
            {
                DueLabel = "The first round opens",
                Due = start,
            };

        if (view.RoundsOpened == 0)
            return new("The first round is being prepared", $"There is nothing to do yet. {MovesOn}");
        if (!view.RoundsOver)
            return new(
                $"Round {view.RoundsOpened} has closed",
                $"The next round or the outcome is being computed. {MovesOn}"
            );

        var approval = view.RequiresApproval ? " The auctioneer must approve it before you see it." : "";
        return new("Bidding is over", $"No further round opens, and the outcome is to come.{approval} {MovesOn}");
    }
}
