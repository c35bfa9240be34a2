using System.Data.Common;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Running;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Settling;

/// <summary>
/// Computes a leased auction's outcome. While that lasts, it stores the findings and listens for an order.
/// </summary>
internal sealed class Settler(
    Ledger ledger,
    IAuctionStore store,
    Tiers tiers,
    Settings settings,
    ILogger<Settler> logger
)
{
    /// <summary>Findings that are larger than this are stored less often, in proportion.</summary>
    private const int BytesPerInterval = 1024 * 1024;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private Spread Spread =>
        new(Math.Max(1, settings.ParallelCalls - 1), HasReplicas: settings.SolverAddress is not null);

    /// <summary>Null if the auctioneer has meanwhile struck or ordered to accept, so that it must run again.</summary>
    public async Task<Finished?> SettleAsync(
        History history,
        StoredSettlement? stored,
        Lease lease,
        TimingMeter meter,
        CancellationToken cancel
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        using var settlement = new Settlement(history, stored, tiers, Spread);
        var sale = history.Sale;
        var solver = new SolverClient(sale, tiers.SolveAsync, meter, stop.Token) { Settle = settlement.SettleAsync };
        var computing = MechanismRegistry.MechanismOf(sale).OutcomeAsync(history, solver, sale.PaymentRule);
        try
        {
            if (!await FollowAsync(computing, settlement, history, lease, cancel))
                return null;

            var outcome = await computing;
            var findings = outcome.Gap is null ? null : settlement.TakeSnapshot().Findings;
            return new Finished(outcome, meter.Total, findings);
        }
        finally
        {
            await stop.CancelAsync();
            await computing.EndsWithinAsync(Timeout.InfiniteTimeSpan);
            if (!computing.IsCompletedSuccessfully && settlement.HasNews)
                await SaveAsync(settlement.TakeSnapshot(), lease);
        }
    }

    /// <summary>True once the computing has ended; false if a strike or an order came first.</summary>
    private async Task<bool> FollowAsync(
        Task computing,
        Settlement settlement,
        History history,
        Lease lease,
        CancellationToken cancel
    )
    {
        var intervalsToSkip = 0;
        while (!await computing.EndsWithinAsync(Interval))
        {
            if (await IsOvertakenAsync(history, cancel))
                return false;
            if (intervalsToSkip-- > 0 || !settlement.HasNews)
                continue;

            lease.LeaveSlot();
            var snapshot = settlement.TakeSnapshot();
            await SaveAsync(snapshot, lease);
            intervalsToSkip = snapshot.Findings.CalculateSize() / BytesPerInterval;
        }

        return true;
    }

    /// <summary>A database that is away for a moment is no reason to stop a long search.</summary>
    private async Task<bool> IsOvertakenAsync(History basis, CancellationToken cancel)
    {
        try
        {
            var latest = await ledger.GetAsync(basis.Id, cancel);
            var isNewlyAccepted = basis.Acceptance is null && latest.Acceptance is not null;
            return isNewlyAccepted || latest.LastClosing != basis.LastClosing;
        }
        catch (DbException failure)
        {
            logger.StoreFailed(failure.Message);
            return false;
        }
    }

    private async Task SaveAsync(StoredSettlement snapshot, Lease lease)
    {
        try
        {
            await store.SaveSettlementAsync(lease.AuctionId, lease.Owner, snapshot, CancellationToken.None);
        }
        catch (DbException failure)
        {
            logger.StoreFailed(failure.Message);
        }
    }
}
