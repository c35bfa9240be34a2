using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Storage;
using static Ica.V1.MeasureAuctionResponse.Types;

namespace Ica.Orchestrator.Experiments;

/// <summary>Holds a finished auction against true values. Nothing here flows back into a mechanism.</summary>
internal sealed class Measurement(Ledger ledger, IAuctionStore store, Tiers tiers)
{
    private const int CurvePoints = 8;

    public async Task<V1.MeasureAuctionResponse> MeasureAsync(
        V1.MeasureAuctionRequest request,
        CancellationToken cancel
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, cancel);
        var outcome = history.Outcome ?? throw Errors.Of(StatusCode.FailedPrecondition, "the auction has not finished");

        var valuation = new ValuationClient(tiers, history.Sale.Spec.Simulation, cancel);
        var world = await DescribeWholeInstanceAsync(history.Sale, valuation);
        var optimum = await valuation.OptimumAsync(withPayments: request.Detailed);
        var trueValues = await TrueValuesAsync(outcome, valuation);
        var curve = request.Detailed ? await CurveAsync(history, optimum.Welfare, valuation, cancel) : [];

        var began = history.ClosedRounds.FirstOrDefault()?.OpenedAt ?? history.CreatedAt;
        var items = world.ItemsOf(outcome.ToMessage().Awards);
        return new V1.MeasureAuctionResponse
        {
            Welfare = Welfare(history.Sale, outcome, trueValues),
            OptimalWelfare = optimum.Welfare,
            Revenue = outcome.Revenue,
            VcgRevenue = optimum.Awards.Sum(award => award.Payment),
            Seconds = (history.LastEventAt - began).TotalSeconds,
            Progress = { curve },
            Bidders = { history.Sale.Bidders.Select(ResultOf) },
        };

        BidderResult ResultOf(int bidder)
        {
            var queries = history.Records[bidder].QueriesAnswered;
            var initialQueries = history.ClosedRounds.FirstOrDefault()?.Sheets[bidder].Answers.Count ?? 0;
            return new BidderResult
            {
                Award = (outcome.Awards[bidder] with { Value = trueValues[bidder] }).ToMessage(),
                Items = { items[bidder] },
                Queries = queries,
                AdaptiveQueries = queries - initialQueries,
            };
        }
    }

    private static async Task<V1.DescribeInstanceResponse> DescribeWholeInstanceAsync(
        Sale sale,
        ValuationClient valuation
    )
    {
        if (!sale.IsLive)
        {
            var world = await valuation.DescribeAsync();
            var positions = sale.Spec.Bidders.Select(bidder => bidder.Simulated.Position);
            if (positions.SequenceEqual(Enumerable.Range(0, world.Bidders.Count)))
                return world;
        }

        throw Errors.Of(
            StatusCode.FailedPrecondition,
            "only an auction among exactly the bidders of a simulated instance can be measured"
        );
    }

    /// <summary>Counted as the valuation service counts the optimum: net of reserve prices for a user's bids.</summary>
    private static double Welfare(Sale sale, Outcome outcome, IReadOnlyList<double> trueValues)
    {
        if (sale.Spec.Simulation.Domain != Domain.Bids)
            return trueValues.Sum();
        return trueValues.Sum() - outcome.Awards.Sum(award => award.Bundle.Cost(sale.Catalogue.ReservePrices));
    }

    private static Task<IReadOnlyList<double>> TrueValuesAsync(Outcome outcome, ValuationClient valuation) =>
        valuation.ValuesAsync(outcome.Awards.Select((award, bidder) => new TrueValueQuery(bidder, award.Bundle)));

    /// <summary>The efficiency had the auction ended after each of a few rounds, spread from first to last.</summary>
    private async Task<List<Progress>> CurveAsync(
        History final,
        double optimalWelfare,
        ValuationClient valuation,
        CancellationToken cancel
    )
    {
        var points = Enumerable.Range(0, CurvePoints);
        var roundsLeft = points.Select(point => 1 + point * (final.LatestRound - 1) / (CurvePoints - 1)).ToHashSet();
        var mechanism = MechanismRegistry.MechanismOf(final.Sale);
        var solver = new SolverClient(final.Sale, tiers.SolveAsync, new TimingMeter(), cancel);

        var curve = new List<Progress>();
        var history = History.None;
        await foreach (var link in store.ReadAllAsync(final.Id, afterEvent: 0, cancel))
        {
            history = history.Apply(link);
            var isPoint = roundsLeft.Remove(history.ClosedRounds.Count);
            if (!isPoint)
                continue;

            var outcome = await mechanism.OutcomeAsync(history, solver, PaymentRule.Unspecified);
            var trueValues = await TrueValuesAsync(outcome, valuation);
            var meanQueries = history.Records.Average(record => record.QueriesAnswered);
            var efficiency = optimalWelfare > 0 ? Welfare(final.Sale, outcome, trueValues) / optimalWelfare : 1;
            curve.Add(new Progress { Queries = meanQueries, Efficiency = efficiency });
        }

        return curve;
    }
}
