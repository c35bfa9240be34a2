using System.Data.Common;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Settling;
using Ica.Orchestrator.Simulation;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Running;

/// <summary>How long an auction should be left alone after a run, and why.</summary>
internal sealed record Respite(TimeSpan Length, string? Reason)
{
    public static Respite None { get; } = new(TimeSpan.Zero, null);
}

/// <summary>Moves one leased auction on: asks its mechanism for the next step, and records it.</summary>
internal sealed class Runner(
    Ledger ledger,
    IAuctionStore store,
    Tiers tiers,
    Settler settler,
    Settings settings,
    ILogger<Runner> logger
)
{
    private static readonly TimeSpan WaitForService = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WaitForRepair = TimeSpan.FromSeconds(30);

    private static readonly Func<ILogger, string, IDisposable?> AuctionScope = LoggerMessage.DefineScope<string>(
        "Auction {AuctionId}"
    );

    /// <summary>Runs until the auction ends or must wait.</summary>
    public async Task<Respite> RunAsync(Lease lease, CancellationToken cancel)
    {
        var id = lease.AuctionId;
        var owner = lease.Owner;
        using var scope = AuctionScope(logger, id);
        History? history = null;
        try
        {
            history = await ledger.UpdateAsync(
                id,
                draft => Deadlines.EnforceAsync(draft, store, cancel),
                cancel,
                owner
            );
            while (history.NeedsStep)
                history = await StepAsync(history, lease, cancel);

            // An outage makes every open auction due. If that changed nothing, the stored due time is put back.
            if (history.State == AuctionState.Open)
                await store.AppendAsync(new Draft(history, history.LastEventAt).ToAppend(), owner, cancel);
            return Respite.None;
        }
        catch (OperationCanceledException)
        {
            return Respite.None;
        }
        catch (Exception outage) when (outage is TierDownException or DbException)
        {
            logger.Waiting(outage.Message);
            var pause = (outage as TierDownException)?.Pause ?? WaitForService;
            return new Respite(pause, outage is DbException ? "the database failed" : outage.Message);
        }
        catch (RpcException refusal)
        {
            // A refusal may quote a bid, so only its code is logged.
            logger.StepFailed(error: null, refusal.StatusCode);
            return await GiveUpAsync(history, owner, refusal.Status.Detail);
        }
        catch (Exception fault)
        {
            logger.StepFailed(fault, status: null);
            var cause = settings.TellsCauses ? Errors.CauseOf(fault) : "the orchestrator failed; its log has the cause";
            return await GiveUpAsync(history, owner, cause);
        }
    }

    /// <summary>
    /// Real bids are too precious to give up on: a live auction waits for a repair, or for the auctioneer to cancel it.
    /// </summary>
    private async Task<Respite> GiveUpAsync(History? history, string owner, string reason)
    {
        if (history is null || history.Sale.IsLive)
            return new Respite(WaitForRepair, reason);

        await RecordAsync(history, owner, draft => draft.Add(new Failed(reason)), CancellationToken.None);
        return Respite.None;
    }

    private async Task<History> StepAsync(History history, Lease lease, CancellationToken cancel)
    {
        using var span = Telemetry.Traces.StartActivity("round");
        span?.SetTag("auction.id", history.Id);
        span?.SetTag("auction.round", history.NextRound);

        var meter = new TimingMeter();
        var stored = await store.SettlementAsync(history.Id, history.LastClosing, cancel);
        var isSettling = stored is not null || history.Acceptance is not null || history.Approval.HasEndedBidding;
        if (!isSettling && await PlanAsync(history, meter, cancel) is { } plan)
        {
            var asked = plan.Without(history.StruckBidders).NumberedAfter(history);
            return await OpenRoundAsync(history, asked, meter.Total, lease.Owner, cancel);
        }

        if (await settler.SettleAsync(history, stored, lease, meter, cancel) is not { } finished)
            return await ledger.GetAsync(history.Id, cancel);

        logger.Finished(history.LatestRound);
        return await RecordAsync(
            history,
            lease.Owner,
            draft => draft.Add(Approval.EventFor(finished, history.Sale)),
            cancel
        );
    }

    /// <summary>Null when there is nothing more to ask.</summary>
    private Task<RoundPlan?> PlanAsync(History history, TimingMeter meter, CancellationToken cancel)
    {
        var sale = history.Sale;
        var parallelCalls = Math.Max(1, settings.ParallelCalls - 1);
        var trainer = new TrainerClient(sale, tiers, meter, cancel) { ParallelCalls = parallelCalls };
        var solver = new SolverClient(sale, SolveCallOf(history), meter, cancel)
        {
            ParallelCalls = parallelCalls,
            StruckBidders = history.StruckBidders,
        };
        return MechanismRegistry.MechanismOf(sale).NextRoundAsync(history, trainer, solver);
    }

    private SolveCall SolveCallOf(History history)
    {
        if (settings.SaveProblems is not { } folder)
            return tiers.SolveAsync;
        return new ProblemArchive(tiers.SolveAsync, folder, history.NextRound).SolveAsync;
    }

    private async Task<History> OpenRoundAsync(
        History history,
        RoundPlan plan,
        Timing timing,
        string owner,
        CancellationToken cancel
    )
    {
        var sale = history.Sale;
        var valuation = new ValuationClient(tiers, sale.Spec.Simulation, cancel);
        var simulatedSubmissions = await new SimulatedBidders(history, plan, valuation).SubmitAsync();
        logger.Opening(history.NextRound);
        return await RecordAsync(history, owner, Open, cancel);

        void Open(Draft draft)
        {
            DateTimeOffset? deadline = sale.IsLive ? sale.Clock.After(draft.Now, sale.RoundLength) : null;
            draft.Add(new RoundOpened(history.NextRound, plan, deadline, timing));
            foreach (var submission in simulatedSubmissions)
                draft.Add(submission);
        }
    }

    /// <summary>
    /// Records a step, unless the auction was paused, cancelled or moved on while it was computed, or the reports
    /// that it was computed from were struck or lost.
    /// </summary>
    private Task<History> RecordAsync(History basis, string owner, Action<Draft> record, CancellationToken cancel)
    {
        return ledger.UpdateAsync(basis.Id, RecordIfStillWanted, cancel, owner);

        void RecordIfStillWanted(Draft draft)
        {
            if (draft.History.State == AuctionState.Computing && draft.History.LastClosing == basis.LastClosing)
                record(draft);
        }
    }
}
