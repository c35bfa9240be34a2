namespace Ica.Portal.Watching;

/// <summary>Something that the auctioneer can do. Each has a page of its own, which says what will happen.</summary>
/// <param name="Name">The last part of that page's address.</param>
/// <param name="Label">For the link to the page, and for its button.</param>
/// <param name="Done">What the auctioneer is told afterwards.</param>
internal sealed record SaleAction(string Name, string Label, string Done)
{
    private const string NoOpenRound = "No round with a deadline is open.";

    public static SaleAction Approve { get; } =
        new("approve", "Approve the outcome", "You approved the outcome.")
        {
            IsFinal = true,
            Obstacle = WhileRunning(sale => sale.Proposal is not null, "No outcome awaits approval."),
        };

    public static SaleAction Accept { get; } =
        new("accept", "Accept the best allocation found", "You accepted the best allocation found.")
        {
            IsFinal = true,
            Obstacle = WhileRunning(HasAllocationToAccept, "No allocation is waiting for its proof."),
        };

    public static SaleAction Pause { get; } =
        new("pause", "Pause", "You paused the sale.")
        {
            Obstacle = WhileRunning(sale => sale.State != V1.AuctionState.Paused, "The sale is paused already."),
        };

    public static SaleAction Resume { get; } =
        new("resume", "Resume", "You resumed the sale.")
        {
            Obstacle = WhileRunning(sale => sale.State == V1.AuctionState.Paused, "The sale is not paused."),
        };

    public static SaleAction Extend { get; } =
        new("extend", "Extend the round", "You extended the round.")
        {
            Obstacle = WhileRunning(sale => sale.Deadline is not null, NoOpenRound),
        };

    public static SaleAction Announce { get; } = new("announce", "Announce", "You sent the announcement.");

    public static SaleAction Cancel { get; } =
        new("cancel", "Cancel the sale", "You cancelled the sale.") { IsFinal = true, Destroys = true };

    public static SaleAction Delete { get; } =
        new("delete", "Delete the sale", "You deleted the sale.")
        {
            IsFinal = true,
            Destroys = true,
            Obstacle = sale => sale.IsOver() ? null : "Only a sale that is over can be deleted. Cancel it first.",
        };

    public static SaleAction Submit { get; } =
        new("submit", "Submit on its behalf", "Your submission was recorded.")
        {
            Obstacle = WhileRunning(sale => sale.Deadline is not null, NoOpenRound),
        };

    public static SaleAction StrikeBid { get; } =
        new("strike-bid", "Strike the bid", "You struck the bid.") { IsFinal = true, Destroys = true };

    public static SaleAction StrikeBidder { get; } =
        new("strike", "Strike from the sale", "You struck it from the sale, with all its bids.")
        {
            IsFinal = true,
            Destroys = true,
            Obstacle = WhileRunning(sale => sale.Contenders() > 1, "Nobody else is left. Cancel the sale instead."),
        };

    public static SaleAction[] OnSale { get; } = [Approve, Accept, Resume, Pause, Extend, Announce, Cancel, Delete];

    public static SaleAction[] OnBidder { get; } = [Submit, StrikeBid, StrikeBidder];

    /// <summary>It cannot be undone, so it needs a reason.</summary>
    public bool IsFinal { get; private init; }

    public bool Destroys { get; private init; }

    /// <summary>Why a sale does not allow it, or null. The orchestrator has the last word.</summary>
    public Func<V1.Auction, string?> Obstacle { get; private init; } = IfOver;

    /// <summary>As <see cref="Obstacle"/>, for an action on the bidder whose view is given.</summary>
    public string? ObstacleFor(V1.Auction sale, V1.BidderView view)
    {
        if (view.Struck)
            return $"{view.Bidder} is struck from the sale.";

        return Obstacle(sale) ?? (this == Submit ? ObstacleToSubmitting(sale, view) : null);
    }

    private static string? ObstacleToSubmitting(V1.Auction sale, V1.BidderView view)
    {
        if (sale.Spec.Bidders.Any(bidder => bidder.Name == view.Bidder && bidder.Simulated is not null))
            return $"{view.Bidder} is simulated, and answers by itself.";

        return view.OpenRound is { DeadlinePassed: false } ? null : $"The round takes nothing more from {view.Bidder}.";
    }

    private static bool HasAllocationToAccept(V1.Auction sale) =>
        sale is { Proposal: null, Settlement: { HasTotal: true, Step: not V1.SettlementStep.Accepting } };

    private static string? IfOver(V1.Auction sale) => sale.IsOver() ? $"{sale.Headline()}." : null;

    private static Func<V1.Auction, string?> WhileRunning(Func<V1.Auction, bool> isPossible, string otherwise) =>
        sale => IfOver(sale) ?? (isPossible(sale) ? null : otherwise);
}
