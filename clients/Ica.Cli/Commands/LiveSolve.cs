using System.Diagnostics;
using Grpc.Core;
using Ica.Cli.Purchases;
using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands;

/// <summary>Solves a problem on XOR bids, shows the progress, and keeps the best allocation so far.</summary>
internal sealed class LiveSolve(Connection connection, V1.SolveRequest request, Terminal terminal)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private V1.Findings known = new();
    private V1.Solution? best;

    /// <summary>Set if the request holds the savings of a purchase.</summary>
    public Purchase? Purchase { get; init; }

    /// <summary>Null before the first allocation.</summary>
    public V1.SolveResponse? BestSoFar =>
        best is null ? null : new() { Solutions = { best }, Seconds = clock.Elapsed.TotalSeconds };

    /// <summary>Null if the server is too old to report progress, or to keep set-asides.</summary>
    public async Task<V1.SolveResponse?> RunAsync(CancellationToken cancel)
    {
        var line = new SettlementLine(terminal, Describe);
        try
        {
            await foreach (var message in connection.StreamAsync(GoOn, cancel))
            {
                if (message.Result is { } result)
                    return result;

                var ignoresSetAsides = request.SetAsides.Count > 0 && !message.KeepsSetAsides;
                if (ignoresSetAsides)
                    return null;

                known = known.With(message.News);
                best = message.Best ?? best;
                line.Show(Progress());
            }
        }
        catch (RpcException old) when (old.StatusCode == StatusCode.Unimplemented)
        {
            return null;
        }

        throw new FailureException("the solver ended without a result");
    }

    private AsyncServerStreamingCall<V1.SettleResponse> GoOn(CallOptions options) =>
        connection.Solver.Settle(new() { Request = request, Known = known }, options);

    private string Describe(V1.SettlementProgress progress) =>
        Purchase?.Describe(progress) ?? SettlementText.Describe(progress, Wording.Sale);

    private V1.SettlementProgress Progress()
    {
        var progress = known.Progress(request.Problems[0].PaymentRule);
        progress.Seconds = clock.Elapsed.TotalSeconds;
        return progress;
    }
}
