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
/// Leases the auctions that need work, and runs each until it ends or waits for bidders. Live auctions have slots of their own,
/// and no experiment starts while they fill them.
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
    private readonly ConcurrentDictionary<string, Lease> leases = [];
    private readonly Channel<bool> wake = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private IReadOnlyDictionary<V1.AuctionState, long> counts = new Dictionary<V1.AuctionState, long>();

    private TimeSpan LeaseLength => TimeSpan.FromSeconds(settings.LeaseSeconds);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var meter = new Meter(Telemetry.Name);
        meter.CreateObservableGauge(
            "ica.auctions",
            () =>
                counts.Select(entry => new Measurement<long>(
                    entry.Value,
                    KeyValuePair.Create<string, object?>("state", entry.Key.Spelling())
                )),
            description: "Auctions by state"
        );
        ledger.Changed += OnChanged;
        await Task.Delay(Timeout.Infinite, lifetime.ApplicationStarted)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing); // Until then this process may not know its own address.
        await using var ticks = clock.CreateTimer(
            _ => wake.Writer.TryWrite(true),
            null,
            TimeSpan.Zero,
            TimeSpan.FromMilliseconds(250)
        );
        var (stopping, renewedAt) = (lifetime.ApplicationStopping, 0L);
        try
        {
            while (await wake.Reader.ReadAsync(stopping))
            {
                try
                {
                    await store.BeatAsync(clock.GetUtcNow(), stopping);
                    await ClaimAsync(stopping);
                    if (clock.GetElapsedTime(renewedAt) < LeaseLength / 3)
                        continue;
                    await RenewAsync(stopping);
                    renewedAt = clock.GetTimestamp();
                }
                catch (Exception e) when (!stopping.IsCancellationRequested)
                {
                    logger.StoreFailed(e.Message);
                    await Task.Delay(TimeSpan.FromMilliseconds(500), clock, stopping);
                }
            }
        }
        catch (Exception e) when (e is OperationCanceledException or DbException)
        {
            await Task.WhenAll(leases.Values.Select(lease => lease.Done.Task));
        }
    }

    private void OnChanged(History history)
    {
        if (history.State is V1.AuctionState.Cancelled or V1.AuctionState.Paused)
        {
            foreach (var lease in leases.Values.Where(lease => lease.AuctionId == history.Id))
                lease.Stop.Cancel();
        }
        else if (history.State == V1.AuctionState.Computing && (history.Setup.IsLive || history.LastEvent == 1))
        {
            wake.Writer.TryWrite(true);
        }
    }

    private async Task ClaimAsync(CancellationToken stopping)
    {
        foreach (var live in new[] { true, false })
        {
            while (leases.Values.Count(lease => lease.Live || !live) < settings.RunningAuctions)
            {
                // Each lease has an owner name of its own, so not even this replica's earlier run can append under it. Due times are rounded up.
                var (owner, now) = (
                    $"{Environment.MachineName}/{RandomNumberGenerator.GetHexString(12)}",
                    clock.GetUtcNow().AddMilliseconds(1)
                );
                if (await store.ClaimAsync(live, owner, now, now + LeaseLength, stopping) is not { } id)
                    break;
                var lease = leases[owner] = new(id, owner, live);
                _ = Task.Run(() => RunAsync(lease, stopping), CancellationToken.None);
            }
        }
    }

    private async Task RenewAsync(CancellationToken stopping)
    {
        foreach (var lease in leases.Values)
        {
            if (!await store.RenewAsync(lease.AuctionId, lease.Owner, clock.GetUtcNow() + LeaseLength, stopping))
                await lease.Stop.CancelAsync();
        }

        if (settings.MetricsPort is not null)
            counts = await store.CountAsync(stopping);
    }

    private async Task RunAsync(Lease lease, CancellationToken stopping)
    {
        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping, lease.Stop.Token);
            var (wait, reason) = await runner.RunAsync(lease.AuctionId, lease.Owner, stop.Token);
            await store.ReleaseAsync(
                lease.AuctionId,
                lease.Owner,
                clock.GetUtcNow() + wait,
                reason,
                CancellationToken.None
            );
        }
        catch (DbException e)
        {
            logger.StoreFailed(e.Message); // The lease runs out by itself.
        }
        finally
        {
            leases.TryRemove(lease.Owner, out _);
            lease.Done.SetResult();
            wake.Writer.TryWrite(true);
        }
    }

    private sealed record Lease(string AuctionId, string Owner, bool Live)
    {
        public CancellationTokenSource Stop { get; } = new();

        public TaskCompletionSource Done { get; } = new();
    }
}
