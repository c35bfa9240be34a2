using System.Data.Common;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Running;

/// <summary>Moves one leased auction on: asks its mechanism for the next step, and records it.</summary>
internal sealed class Runner(
    Ledger ledger,
    IAuctionStore store,
    Backends backends,
    Settings settings,
    ILogger<Runner> logger
)
{
    private static readonly Func<ILogger, string, IDisposable?> Scope = LoggerMessage.DefineScope<string>(
        "Auction {AuctionId}"
    );

    /// <summary>Runs until the auction ends or must wait. Gives how long it should be left alone, and why.</summary>
    public async Task<(TimeSpan Wait, string? Reason)> RunAsync(string id, string owner, CancellationToken cancel)
    {
        using var scope = Scope(logger, id);
        History? history = null;
        try
        {
            history = await ledger.UpdateAsync(
                id,
                draft => Deadlines.EnforceAsync(draft, store, cancel),
                cancel,
                owner
            );
            while (history.State == V1.AuctionState.Computing)
                history = await StepAsync(history, owner, cancel);

            // An outage makes every open auction due. If that changed nothing, the stored due time is put back.
            if (history.State == V1.AuctionState.Open)
                await store.AppendAsync(new Draft(history, history.LastEventAt).ToAppend(), owner, cancel);
            return default;
        }
        catch (OperationCanceledException)
        {
            return default;
        }
        catch (Exception e) when (e is TierDownException or DbException)
        {
            logger.Waiting(e.Message);
            return (TimeSpan.FromSeconds(1), e is DbException ? "the database failed" : e.Message);
        }
        catch (Exception e)
        {
            var reason = e is RpcException call ? call.Status.Detail : "the orchestrator failed; its log has the cause";
            logger.StepFailed(e is RpcException ? null : e, (e as RpcException)?.StatusCode);

            // Real bids are too precious to give up on: a live auction waits for a repair, or for the auctioneer to cancel it.
            if (history is not { Setup.IsLive: false })
                return (TimeSpan.FromSeconds(30), reason);
            await RecordAsync(
                history,
                owner,
                draft => draft.Add(new() { Failed = new() { Reason = reason } }),
                CancellationToken.None
            );
            return default;
        }
    }

    private async Task<History> StepAsync(History history, string owner, CancellationToken cancel)
    {
        var (setup, number) = (history.Setup, history.LatestRound + 1);
        using var span = Telemetry
            .Traces.StartActivity("round")
            ?.SetTag("auction.id", history.Id)
            .SetTag("auction.round", number);
        var mechanism = IMechanism.Of(setup.Spec.Mechanism);
        var tools = new Toolkit(
            setup,
            backends,
            settings.SaveProblems is { } folder ? new ProblemArchive(backends, folder, number) : backends,
            cancel,
            Math.Max(1, settings.ParallelCalls - 1)
        );
        if (await mechanism.NextRoundAsync(history, tools) is not { } round)
        {
            var outcome = await mechanism.OutcomeAsync(history, tools, setup.Spec.PaymentRule);
            logger.Finished(history.LatestRound);
            return await RecordAsync(
                history,
                owner,
                draft =>
                    draft.Add(
                        new()
                        {
                            Finished = new() { Outcome = outcome, Timing = tools.Timing },
                        }
                    ),
                cancel
            );
        }

        (round.Round, round.Timing) = (number, tools.Timing);
        round.LearnerStates.AddRange(tools.LearnerStates);
        foreach (var (i, list) in round.Queries.Index())
        {
            foreach (var (k, query) in list.Queries.Index())
                query.Id = history.Records[i].QueriesAsked + k + 1;
        }

        var simulated = await SimulatedBidders.AnswerAsync(history, round, backends, cancel);
        logger.Opening(number);
        return await RecordAsync(
            history,
            owner,
            draft =>
            {
                if (setup.IsLive)
                    round.Deadline = (draft.Now + setup.Spec.RoundLength.ToTimeSpan()).ToTimestamp();
                draft.Add(new() { RoundOpened = round });
                foreach (var received in simulated)
                    draft.Add(new() { ReportsReceived = received });
            },
            cancel
        );
    }

    /// <summary>Records a step, unless the auction was paused, cancelled or moved on while it was computed.</summary>
    private Task<History> RecordAsync(History basis, string owner, Action<Draft> record, CancellationToken cancel) =>
        ledger.UpdateAsync(
            basis.Id,
            draft =>
            {
                if (draft.History.State == V1.AuctionState.Computing && draft.History.LatestRound == basis.LatestRound)
                    record(draft);
            },
            cancel,
            owner
        );
}
