namespace Ica.Portal.Watching;

/// <summary>A state in a word or two.</summary>
/// <param name="Text">The words.</param>
/// <param name="Tone">The badge's class in site.css.</param>
internal sealed record Badge(string Text, string Tone = "");

/// <summary>Where a sale stands, as its auctioneer sees it.</summary>
internal static class SaleStatus
{
    public static string Title(this V1.Auction sale) => sale.Name is "" ? "Sale without a name" : sale.Name;

    public static bool IsOver(this V1.Auction sale) =>
        sale.State is V1.AuctionState.Finished or V1.AuctionState.Cancelled or V1.AuctionState.Failed;

    /// <summary>A round stays open during a pause.</summary>
    public static bool HasOpenRound(this V1.Auction sale) =>
        sale is { State: V1.AuctionState.Open } or { State: V1.AuctionState.Paused, Deadline: not null };

    public static int Contenders(this V1.Auction sale) => sale.Spec.Bidders.Count - sale.StruckBidders.Count;

    public static string Headline(this V1.Auction sale) =>
        sale switch
        {
            { State: V1.AuctionState.Finished } => "The sale has finished",
            { State: V1.AuctionState.Cancelled } => "The sale was cancelled",
            { State: V1.AuctionState.Failed } => "The sale has failed",
            { State: V1.AuctionState.Paused, Deadline: not null } => $"Round {sale.Round} is paused",
            { State: V1.AuctionState.Paused } => "The sale is paused",
            { State: V1.AuctionState.Open, BiddersInExtraTime.Count: > 0 } => $"Round {sale.Round} is in extra time",
            { State: V1.AuctionState.Open } => $"Round {sale.Round} is open",
            { Proposal: not null } => "The outcome awaits approval",
            { Settlement: not null } => "The outcome is being computed",
            { Round: 0 } => "The first round has not opened yet",
            _ => $"Round {sale.Round} has closed, and the next step is being computed",
        };

    public static string Task(this V1.SettlementProgress progress) =>
        progress.Step switch
        {
            V1.SettlementStep.Allocation => "Finding the best allocation, and proving that none is better.",
            V1.SettlementStep.Marginals => "Finding the payments: "
                + $"{progress.ProvenEconomies} of {progress.Economies} allocations behind them are proven.",
            V1.SettlementStep.Core => "Checking that no group would outbid the payments.",
            _ => "The best allocation found is accepted. A last search sets the payments.",
        };
}
