using Google.Protobuf;

namespace Ica.Cli.Experiments.Studies;

/// <summary>Whole auctions, against the optimal welfare. The points are [queries, efficiency] as one goes on.</summary>
internal sealed class EfficiencyStudy : Study
{
    public const string Efficiency = "efficiency";

    public override string Name => "efficiency";

    public override bool HigherIsBetter => true;

    public override Column[] Columns { get; } =
    [
        new(Efficiency, "Efficiency %", "F3", Column.Percent, WithError: true),
        new("revenue", "Revenue %", "F1", Column.Percent),
        new("vcgRevenue", "Full VCG revenue %", "F1", Column.Percent),
        new("misreporterUtility", "Misreporter's utility %", "F3", Column.Percent, WithError: true),
        new("boundGap", "Bound above outcome %", "F2", Column.Percent),
        new("queries", "Queries", "F1"),
        new("paperQueries", "Queries, paper's count", "F1"),
        new("paperMaxQueries", "Most, paper's count", "F1"),
        new("problemSeconds", "Per problem, s", "F3"),
        new("iterationSeconds", "Per iteration, s", "F3"),
        new("seconds", "Auction, s", "F1"),
    ];

    public override async Task<Measured> MeasureAsync(
        Connection connection,
        IMessage request,
        string runId,
        Action<string> say,
        CancellationToken cancel
    )
    {
        // On a server the run's id finds the auction again after an interruption, finished or not.
        var auction = await SimulatedAuction.RunAsync(
            connection,
            (V1.AuctionSpec)request,
            runId,
            cancelOnInterrupt: false,
            say,
            (_, _) => { },
            cancel
        );

        var measure = new V1.MeasureAuctionRequest { AuctionId = auction.Id, Detailed = true };
        var result = await connection.CallAsync(
            options => connection.Experiments.MeasureAuctionAsync(measure, options),
            cancel
        );

        var settings = new V1.AuctionSpec(auction.Spec) { Catalogue = null };
        if (settings.Simulation.Domain == V1.Domain.Bids)
        {
            // The file's name stands for its content, which would otherwise be repeated in every row.
            settings.Simulation.Catalogue = null;
            settings.Simulation.Bidders.Clear();
        }

        var points = result.Progress.Select(point => new[] { point.Queries, point.Efficiency });
        return new(settings, MetricsOf(auction, result), [.. points]);
    }

    private static Dictionary<string, double> MetricsOf(V1.Auction auction, V1.MeasureAuctionResponse result)
    {
        var metrics = new Dictionary<string, double>
        {
            [Efficiency] = SimulatedAuction.Efficiency(result),
            ["revenue"] = SimulatedAuction.ShareOfOptimum(result.Revenue, result),
            ["vcgRevenue"] = SimulatedAuction.ShareOfOptimum(result.VcgRevenue, result),
            ["optimalWelfare"] = result.OptimalWelfare,
            ["queries"] = result.Bidders.Average(bidder => bidder.Queries),
            ["rounds"] = auction.Round,
            ["seconds"] = result.Seconds,
        };

        if (auction.Standing is { HasWelfareBound: true, Welfare: > 0 } standing)
            metrics["boundGap"] = standing.WelfareBound / standing.Welfare - 1;

        if (auction.Spec.Misreport is { } misreport)
        {
            var award = result.Bidders[misreport.Bidder].Award;
            metrics["misreporterUtility"] = SimulatedAuction.ShareOfOptimum(award.Value - award.Payment, result);
        }

        if (auction.Spec.Mechanism == V1.Mechanism.Pvm)
            AddPvmMetrics(metrics, auction, result);
        return metrics;
    }

    private static void AddPvmMetrics(
        Dictionary<string, double> metrics,
        V1.Auction auction,
        V1.MeasureAuctionResponse result
    )
    {
        // The paper counts one set of initial bids, even where each economy has its own.
        var initialQueries = auction.Spec.InitialQueries;
        metrics["paperQueries"] = initialQueries + result.Bidders.Average(bidder => bidder.AdaptiveQueries);
        metrics["paperMaxQueries"] = initialQueries + result.Bidders.Max(bidder => bidder.AdaptiveQueries);

        var timing = auction.Timing;
        metrics["problemSeconds"] = timing.SolvingSeconds / timing.Problems;
        metrics["iterationSeconds"] = (timing.SolvingSeconds + timing.TrainingSeconds) / timing.Problems;
    }
}
