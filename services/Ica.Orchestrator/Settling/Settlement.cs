using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Settling;

/// <summary>How many calls one settlement makes at once, and whether they can reach different solvers.</summary>
internal sealed record Spread(int Calls, bool HasReplicas);

/// <summary>
/// Has a sale's problems on bids solved, from what was found before, and gathers what the solvers find.
/// </summary>
internal sealed class Settlement(History history, StoredSettlement? stored, Tiers tiers, Spread spread) : IDisposable
{
    /// <summary>
    /// Marginal economies reuse the main solve's work if they stay in its call, so the quick ones do.
    /// </summary>
    private static readonly TimeSpan TimeBeforeSpreading = TimeSpan.FromSeconds(2);

    /// <summary>A solver that is at work sends news several times in this.</summary>
    private static readonly TimeSpan LongestQuiet = TimeSpan.FromSeconds(1);

    private readonly Lock noting = new();
    private readonly Dictionary<Economy, V1.Findings> findings = (stored?.Findings).ToDomain();
    private readonly SemaphoreSlim calls = new(spread.Calls);
    private readonly CancellationTokenSource failure = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan? heardAt;

    /// <summary>Whether a solver has sent anything since the last snapshot.</summary>
    public bool HasNews { get; private set; }

    private bool IsSolverAtWork => clock.Elapsed - heardAt < LongestQuiet;

    public StoredSettlement TakeSnapshot()
    {
        lock (noting)
        {
            HasNews = false;
            var progress = SaleProblems.Progress(history.Sale, findings);
            progress.Seconds = (stored?.Progress.Seconds ?? 0) + clock.Elapsed.TotalSeconds;
            if (history.Acceptance is not null)
                progress.Step = V1.SettlementStep.Accepting;
            return new StoredSettlement(history.LastClosing, progress, findings.ToMessage());
        }
    }

    /// <summary>A <see cref="SettleCall"/>. If one problem fails, the others are stopped.</summary>
    public async Task<V1.SolveResponse> SettleAsync(Economy economy, V1.SolveRequest request, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, failure.Token);
        var problem = new SaleProblem(economy, request, stop.Token);
        try
        {
            return history.Acceptance is { } order ? await AcceptAsync(problem, order) : await ProveAsync(problem);
        }
        catch (TierDownException old) when (LacksSettle(old) && history.Acceptance is null)
        {
            return await tiers.SolveAsync(request, cancel);
        }
    }

    public void Dispose()
    {
        calls.Dispose();
        failure.Dispose();
    }

    private static bool LacksSettle(TierDownException down) =>
        down.InnerException is RpcException { StatusCode: StatusCode.Unimplemented };

    private Task<V1.SolveResponse> AcceptAsync(SaleProblem problem, AcceptanceOrdered order)
    {
        var searchTime = order.SearchTime / SaleProblems.CountOf(history.Sale);
        return CallAsync(problem, new() { AcceptAfter = searchTime.ToDuration() });
    }

    private async Task<V1.SolveResponse> ProveAsync(SaleProblem problem)
    {
        if (spread is not { HasReplicas: true, Calls: > 1 })
            return await CallAsync(problem, new());

        var first = await CallAsync(problem, new() { MarginalTime = TimeBeforeSpreading.ToDuration() });
        if (first.Solutions.Count > 0)
            return first;

        var shares = await Task.WhenAll(SharesOf(problem).Select(share => CallAsync(problem, new() { Share = share })));
        var last = await CallAsync(problem, new());
        last.Seconds += first.Seconds + shares.Sum(share => share.Seconds);
        return last;
    }

    private IEnumerable<V1.Share> SharesOf(SaleProblem problem)
    {
        var winners = KnownOf(problem.Economy).OpenMarginals().Index();
        var shares = winners.GroupBy(winner => winner.Index % spread.Calls, winner => winner.Item);
        return shares.Select(share => new V1.Share { AbsentBidders = { share } });
    }

    private async Task<V1.SolveResponse> CallAsync(SaleProblem problem, V1.SettleRequest task)
    {
        await calls.WaitAsync(problem.Cancel);
        try
        {
            return await CallUntilTakenAsync(problem, task);
        }
        catch (Exception error) when (error is not TierDownException down || !LacksSettle(down))
        {
            await failure.CancelAsync();
            throw;
        }
        finally
        {
            calls.Release();
        }
    }

    /// <summary>A call that finds no room waits, if giving up would throw away the work of the others.</summary>
    private async Task<V1.SolveResponse> CallUntilTakenAsync(SaleProblem problem, V1.SettleRequest task)
    {
        V1.SolveResponse? result = null;
        while (true)
        {
            try
            {
                await tiers.SettleAsync(WithWhatIsKnown, Hear, problem.Cancel);
                return result ?? throw Errors.Of(StatusCode.Internal, "the solver ended without a result");
            }
            catch (TierDownException down) when (IsSolverAtWork && !LacksSettle(down))
            {
                // By then, only other calls can have sent news.
                await Task.Delay(LongestQuiet, problem.Cancel);
                if (!IsSolverAtWork)
                    throw;

                var retryAt = clock.Elapsed + down.Pause;
                while (IsSolverAtWork && clock.Elapsed < retryAt)
                    await Task.Delay(LongestQuiet, problem.Cancel);
            }
        }

        V1.SettleRequest WithWhatIsKnown() => new(task) { Request = problem.Request, Known = KnownOf(problem.Economy) };

        void Hear(V1.SettleResponse message)
        {
            result = message.Result;

            // What an older solver finds belongs to another problem, and must not be built on.
            var ignoresSetAsides = problem.Request.SetAsides.Count > 0 && !message.KeepsSetAsides;
            if (!ignoresSetAsides)
                Note(problem.Economy, message.News);
        }
    }

    private V1.Findings KnownOf(Economy economy)
    {
        lock (noting)
            return findings.GetValueOrDefault(economy) ?? new();
    }

    private void Note(Economy economy, V1.Findings? news)
    {
        lock (noting)
        {
            findings[economy] = KnownOf(economy).With(news);
            heardAt = clock.Elapsed;
            HasNews = true;
        }
    }

    private sealed record SaleProblem(Economy Economy, V1.SolveRequest Request, CancellationToken Cancel);
}
