using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Settling;

/// <summary>
/// What an accepted settlement's record claims and no allocation can show, and how much of it was confirmed.
/// </summary>
/// <param name="Bounds">The upper bounds of the problems that are not proven.</param>
/// <param name="Proofs">The economies whose allocations are said to be the best.</param>
internal sealed record Claims(Tally Bounds, Tally Proofs);

internal sealed record Tally(int Made, int Confirmed)
{
    public Tally With(bool isConfirmed) => new(Made + 1, Confirmed + (isConfirmed ? 1 : 0));
}

/// <summary>
/// Recomputes an accepted outcome from the recorded allocations, which takes no search. The recorded bounds and proofs
/// took one, so they are put to the test only for a limited time.
/// </summary>
internal sealed class AcceptanceAudit(Sale sale, Finished finished, ChannelBase solverChannel, TimeSpan time)
{
    /// <summary>Rounded bids are summed in floating point, and in steps of 14 digits.</summary>
    private const double RelativeNoise = 1e-9;

    private static readonly TimeSpan ShortestSearch = TimeSpan.FromMilliseconds(1);

    private readonly V1.SolverService.SolverServiceClient solver = new(solverChannel);
    private readonly Dictionary<Economy, V1.Findings> findings = finished.Findings.ToDomain();

    /// <summary>PVM's problems take turns, so that they do not take each other's time.</summary>
    private Task previous = Task.CompletedTask;

    public Claims Claims { get; private set; } = new(new(0, 0), new(0, 0));

    /// <summary>A <see cref="Backends.SettleCall"/>.</summary>
    public Task<V1.SolveResponse> SettleAsync(Economy economy, V1.SolveRequest request, CancellationToken cancel)
    {
        var check = CheckAfterAsync(previous, economy, request, cancel);
        previous = check;
        return check;
    }

    private async Task<V1.SolveResponse> CheckAfterAsync(
        Task turn,
        Economy economy,
        V1.SolveRequest request,
        CancellationToken cancel
    )
    {
        await turn;
        var known = findings.GetValueOrDefault(economy) ?? new();
        var result = await RecomputeAsync(request, known, cancel);

        V1.Finding[] provenMarginals = [.. known.Economies.Where(found => found.HasAbsentBidder && found.Proven)];
        var halves = provenMarginals.Length > 0 ? 2 : 1;
        var timeForEach = time / SaleProblems.CountOf(sale) / halves;
        await TestAsync(request, [known.Best()!], timeForEach, cancel);
        if (provenMarginals.Length > 0)
            await TestAsync(request, provenMarginals, timeForEach, cancel);
        return result;
    }

    private static V1.Problem ProblemOf(V1.Finding finding, V1.SolveRequest request)
    {
        var problem = new V1.Problem { AbsentBidders = { request.Problems[0].AbsentBidders } };
        if (finding.HasAbsentBidder)
            problem.AbsentBidders.Add(finding.AbsentBidder);
        return problem;
    }

    private async Task<V1.SolveResponse> RecomputeAsync(
        V1.SolveRequest request,
        V1.Findings known,
        CancellationToken cancel
    )
    {
        var withoutSearch = new V1.SettleRequest
        {
            Request = request,
            Known = known,
            AcceptAfter = new Duration(),
        };
        try
        {
            using var call = solver.Settle(withoutSearch, cancellationToken: cancel);
            var last = await call.ResponseStream.ReadAllAsync(cancel).LastAsync(cancel);
            return last.Result;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            throw new AuditFaultException($"the recorded findings do not fit the reports: {refusal.Status.Detail}");
        }
    }

    private async Task TestAsync(V1.SolveRequest request, V1.Finding[] claims, TimeSpan limit, CancellationToken cancel)
    {
        var limitOfEach = new[] { limit / claims.Length, ShortestSearch }.Max();
        var afresh = request.Clone();
        afresh.Settings = new() { TimeLimit = limitOfEach.ToDuration() };
        afresh.Problems.Clear();
        afresh.Problems.Add(claims.Select(claim => ProblemOf(claim, request)));

        var response = await solver.SolveAsync(afresh, cancellationToken: cancel);
        foreach (var (claim, solution) in claims.Zip(response.Solutions))
            Judge(claim, solution);
    }

    private void Judge(V1.Finding claim, V1.Solution solution)
    {
        var most = sale.Currency.IsExact ? claim.Bound : claim.Bound * (1 + RelativeNoise);
        if (solution.Value > most)
        {
            var economy = claim.HasAbsentBidder
                ? $" without {Require.Quote(sale.BidderNames[claim.AbsentBidder])}"
                : "";
            throw new AuditFaultException(
                $"an allocation{economy} has a total of {solution.Value}, above the recorded bound of {claim.Bound}"
            );
        }

        var isConfirmed = solution.HasBound && solution.Bound <= most;
        if (claim.Proven)
            Claims = Claims with { Proofs = Claims.Proofs.With(isConfirmed) };
        else
            Claims = Claims with { Bounds = Claims.Bounds.With(isConfirmed) };
    }
}
