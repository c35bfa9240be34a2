namespace Ica.Orchestrator.Running;

/// <summary>This replica's right to compute an auction, for as long as the scheduler renews it.</summary>
internal sealed record Lease(string AuctionId, string Owner, bool IsLive)
{
    public CancellationTokenSource Stop { get; } = new();

    public TaskCompletionSource Done { get; } = new();

    /// <summary>Whether it counts among the replica's running auctions.</summary>
    public bool TakesSlot { get; private set; } = true;

    /// <summary>For a settlement, which may wait on the solver for hours.</summary>
    public void LeaveSlot() => TakesSlot = false;
}
