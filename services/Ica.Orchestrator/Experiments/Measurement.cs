using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Storage;
using Result = Ica.V1.MeasureAuctionResponse;

namespace Ica.Orchestrator.Experiments;

/// <summary>Holds a finished auction against true values. Nothing here flows back into a mechanism.</summary>
internal sealed class Measurement(Ledger ledger, IAuctionStore store, Backends backends)
{
    private const int CurvePoints = 8;

    public async Task<Result> MeasureAsync(V1.MeasureAuctionRequest request, CancellationToken cancel)
    {
        var history = await ledger.GetAsync(request.AuctionId, cancel);
        var spec = history.Setup.Spec;
        if (history.Ending?.Finished?.Outcome is not { } outcome)
            throw Errors.Of(StatusCode.FailedPrecondition, "the auction has not finished");
        var world = history.Setup.IsLive ? null : await backends.DescribeAsync(spec.Simulation, cancel);
        if (
            world is null
            || !spec
                .Bidders.Select(bidder => bidder.Simulated.Position)
                .SequenceEqual(Enumerable.Range(0, world.Bidders.Count))
        )
            throw Errors.Of(
                StatusCode.FailedPrecondition,
                "only an auction among exactly the bidders of a simulated instance can be measured"
            );

        var optimum = await backends.ValuationAsync(
            (client, options) =>
                client.GetOptimumAsync(new() { Instance = spec.Simulation, WithPayments = request.Detailed }, options),
            cancel
        );
        var values = await TrueValuesAsync(spec, outcome, cancel);
        var first = history.ClosedRounds.FirstOrDefault();
        return new()
        {
            Welfare = values.Sum(),
            OptimalWelfare = optimum.Welfare,
            Revenue = outcome.Awards.Sum(award => award.Payment),
            VcgRevenue = optimum.Awards.Sum(award => award.Payment),
            Seconds = (history.LastEventAt - (first?.OpenedAt ?? history.CreatedAt)).TotalSeconds,
            Progress = { request.Detailed ? await CurveAsync(history, optimum.Welfare, cancel) : [] },
            Bidders =
            {
                outcome
                    .Awards.Zip(world.ItemsOf(outcome.Awards))
                    .Select(
                        (pair, i) =>
                            new Result.Types.BidderResult
                            {
                                Award = new(pair.First) { Value = values[i] },
                                Items = { pair.Second },
                                Queries = history.Records[i].QueriesAnswered,
                                AdaptiveQueries =
                                    history.Records[i].QueriesAnswered - (first?.Sheets[i].Answers.Count ?? 0),
                            }
                    ),
            },
        };
    }

    private Task<IReadOnlyList<double>> TrueValuesAsync(
        V1.AuctionSpec spec,
        V1.Outcome outcome,
        CancellationToken cancel
    ) => backends.TrueValuesAsync(spec.Simulation, outcome.Awards.Select((award, i) => (i, award.Bundle)), cancel);

    private async Task<List<Result.Types.Progress>> CurveAsync(
        History final,
        double optimalWelfare,
        CancellationToken cancel
    )
    {
        var rounds = Enumerable
            .Range(0, CurvePoints)
            .Select(k => 1 + k * (final.LatestRound - 1) / (CurvePoints - 1))
            .ToHashSet();
        var (history, curve, spec) = (History.None, new List<Result.Types.Progress>(), final.Setup.Spec);
        await foreach (var link in store.ReadAllAsync(final.Id, 0, cancel))
        {
            history = history.Apply(link);
            if (!rounds.Remove(history.ClosedRounds.Count))
                continue;
            var outcome = await IMechanism
                .Of(spec.Mechanism)
                .OutcomeAsync(history, new(history.Setup, backends, backends, cancel), V1.PaymentRule.Unspecified);
            curve.Add(
                new()
                {
                    Queries = history.Records.Average(record => record.QueriesAnswered),
                    Efficiency = (await TrueValuesAsync(spec, outcome, cancel)).Sum() / optimalWelfare,
                }
            );
        }

        return curve;
    }
}
