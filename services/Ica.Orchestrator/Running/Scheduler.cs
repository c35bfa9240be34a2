using System.Collections.Concurrent;
using System.Data.Common;
using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using System.Threading.Channels;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Running;

/// <summary>
/// Leases the auctions that need work, and runs each until it ends or waits for bidders. Live auctions have slots of
/// their own, and no experiment starts while they fill them. A long settlement leaves its slot.
/// </summary>
internal sealed class Scheduler(
    IAuctionStore store,
    Ledger ledger,
    Runner runner,
    Settings settings,
    TimeProvider clock,
    IHostApplicationLifetime lifetime,
    ILogger<Scheduler> logger
) : BackgroundService
{
    /// <summary>So a lease survives two renewals that fail.</summary>
    private const int RenewalsPerLease = 3;

    private const int OwnerHexDigits = 12;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan WaitForStore = TimeSpan.FromMilliseconds(500);

    /// <summary>The store rounds due times up to this.</summary>
    private static readonly TimeSpan StoreResolution = TimeSpan.FromMilliseconds(1);

    private readonly ConcurrentDictionary<string, Lease> leasesByOwner = [];

    private readonly Channel<bool> wakeUps = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    private IReadOnlyDictionary<AuctionState, long> auctionsByState = new Dictionary<AuctionState, long>();
    private long renewedAt;
    private bool hasStoreFailed;

    private TimeSpan LeaseLength => TimeSpan.FromSeconds(settings.LeaseSeconds);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var meter = new Meter(Telemetry.Name);
        meter.CreateObservableGauge("ica.auctions", MeasureAuctions, description: "Auctions by state");
        ledger.Changed += OnChanged;

        // Until it has started, this process may not know its own address.
        var started = Task.Delay(Timeout.Infinite, lifetime.ApplicationStarted);
        await started.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        await using var ticks = clock.CreateTimer(_ => WakeUp(), state: null, dueTime: TimeSpan.Zero, Tick);
        var stopping = lifetime.ApplicationStopping;
        try
        {
            while (await wakeUps.Reader.ReadAsync(stopping))
                await LookForWorkAsync(stopping);
        }
        catch (Exception stop) when (stop is OperationCanceledException or DbException)
        {
            await Task.WhenAll(leasesByOwner.Values.Select(lease => lease.Done.Task));
        }
    }

    private IEnumerable<Measurement<long>> MeasureAuctions()
    {
        foreach (var (state, count) in auctionsByState)
            yield return new Measurement<long>(count, KeyValuePair.Create<string, object?>("state", state.Spelling()));
    }

    private void WakeUp() => wakeUps.Writer.TryWrite(true);

    private void OnChanged(History history)
    {
        if (history.State is AuctionState.Cancelled or AuctionState.Paused)
        {
            foreach (var lease in leasesByOwner.Values.Where(lease => lease.AuctionId == history.Id))
                lease.Stop.Cancel();
        }

        // A simulated auction keeps its lease from round to round, so it needs a runner only when it is new.
        var needsRunner = history.Sale.IsLive || history.LastEvent == 1;
        if (history.State == AuctionState.Computing && needsRunner)
            WakeUp();
    }

    private async Task LookForWorkAsync(CancellationToken stopping)
    {
        try
        {
            await store.BeatAsync(clock.GetUtcNow(), stopping);
            await ClaimAsync(live: true, stopping);
            await ClaimAsync(live: false, stopping);
            if (clock.GetElapsedTime(renewedAt) >= LeaseLength / RenewalsPerLease)
            {
                await RenewAsync(stopping);
                await ledger.ForgetDeletedAsync(stopping);
            }

            // The database that has come back may be a standby that lacks the latest events.
            if (hasStoreFailed)
                await ledger.CheckCacheAsync(stopping);
            hasStoreFailed = false;
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            hasStoreFailed = true;
            logger.StoreFailed(failure.Message);
            await Task.Delay(WaitForStore, clock, stopping);
        }
    }

    private async Task ClaimAsync(bool live, CancellationToken stopping)
    {
        while (HasFreeSlot(live))
        {
            // Each lease has an owner name of its own, so not even this replica's earlier run can append under it.
            var owner = $"{Environment.MachineName}/{RandomNumberGenerator.GetHexString(OwnerHexDigits)}";
            var now = clock.GetUtcNow() + StoreResolution;
            if (await store.ClaimAsync(live, owner, now, now + LeaseLength, stopping) is not { } id)
                return;

            var lease = new Lease(id, owner, live);
            leasesByOwner[owner] = lease;
            _ = Task.Run(() => RunAsync(lease, stopping), CancellationToken.None);
        }
    }

    private bool HasFreeSlot(bool live)
    {
        var taken = leasesByOwner.Values.Count(lease => lease.TakesSlot && (lease.IsLive || !live));
        return taken < settings.RunningAuctions;
    }

    private async Task RenewAsync(CancellationToken stopping)
    {
        foreach (var lease in leasesByOwner.Values)
        {
            var isHeld = await store.RenewAsync(
                lease.AuctionId,
                lease.Owner,
                clock.GetUtcNow() + LeaseLength,
                stopping
            );
            if (!isHeld)
                await lease.Stop.CancelAsync();
        }

        if (settings.MetricsPort is not null)
            auctionsByState = await store.CountAsync(stopping);
        renewedAt = clock.GetTimestamp();
    }

    private async Task RunAsync(Lease lease, CancellationToken stopping)
    {
        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping, lease.Stop.Token);
            var respite = await runner.RunAsync(lease, stop.Token);
            var notBefore = clock.GetUtcNow() + respite.Length;
            await store.ReleaseAsync(lease.AuctionId, lease.Owner, notBefore, respite.Reason, CancellationToken.None);
        }
        catch (DbException failure)
        {
            // The lease runs out by itself.
            logger.StoreFailed(failure.Message);
        }
        finally
        {
            leasesByOwner.TryRemove(lease.Owner, out _);
            lease.Done.SetResult();
            WakeUp();
        }
    }
}
