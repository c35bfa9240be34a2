using Google.Protobuf;

namespace Ica.Cli.Experiments;

/// <summary>A column of a report. A metric is stored as it is, and shown times <paramref name="Factor"/>.</summary>
internal sealed record Column(
    string Metric,
    string Header,
    string Format = "F2",
    double Factor = 1,
    bool WithError = false
);

/// <summary>What one run gave. <paramref name="Points"/> are pairs to plot.</summary>
internal sealed record Measured(IMessage Settings, Dictionary<string, double> Metrics, double[][] Points);

/// <summary>A kind of experiment: its request, how to run one seed, and what to show. The first column is the one that counts.</summary>
internal abstract class Kind(string name, bool higherIsBetter, params Column[] columns)
{
    public static Kind[] All { get; } = [new EfficiencyKind(), new PredictionKind(), new MipKind()];

    public string Name => name;

    public bool HigherIsBetter => higherIsBetter;

    public Column[] Columns => columns;

    public static Kind Named(string name) =>
        All.FirstOrDefault(kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            "kind",
            $"{Require.Quote(name)} is not one of {string.Join(", ", All.Select(kind => kind.Name))}"
        );

    public static V1.Instance InstanceOf(IMessage request) =>
        (request as V1.AuctionSpec)?.Simulation ?? ((V1.MeasurePredictionRequest)request).Instance;

    public virtual IMessage NewRequest() => new V1.AuctionSpec { Simulation = new() };

    /// <param name="id">The same whenever this run is repeated for the same results folder.</param>
    public abstract Task<Measured> RunAsync(
        Connection connection,
        IMessage request,
        string id,
        Action<string> say,
        CancellationToken cancel
    );
}

internal sealed class EfficiencyKind()
    : Kind(
        "efficiency",
        true,
        new("efficiency", "Efficiency %", "F3", 100, true),
        new("revenue", "Revenue %", "F1", 100),
        new("vcgRevenue", "Full VCG revenue %", "F1", 100),
        new("misreporterUtility", "Misreporter's utility %", "F3", 100, true),
        new("queries", "Queries", "F1"),
        new("paperQueries", "Queries, paper's count", "F1"),
        new("paperMaxQueries", "Most, paper's count", "F1"),
        new("problemSeconds", "Per problem, s", "F3"),
        new("iterationSeconds", "Per iteration, s", "F3"),
        new("seconds", "Auction, s", "F1")
    )
{
    public override async Task<Measured> RunAsync(
        Connection connection,
        IMessage request,
        string id,
        Action<string> say,
        CancellationToken cancel
    )
    {
        // On a server the request id finds the auction again after an interruption, finished or not.
        var auction = await SimulatedAuction.RunAsync(
            connection,
            (V1.AuctionSpec)request,
            id,
            cancelOnInterrupt: false,
            say,
            (_, _) => { },
            cancel
        );
        var result = await connection.CallAsync(
            options =>
                connection.Experiments.MeasureAuctionAsync(new() { AuctionId = auction.Id, Detailed = true }, options),
            cancel
        );
        var (spec, timing) = (auction.Spec, auction.Timing);
        var metrics = new Dictionary<string, double>
        {
            ["efficiency"] = SimulatedAuction.Efficiency(result),
            ["revenue"] = result.Revenue / result.OptimalWelfare,
            ["vcgRevenue"] = result.VcgRevenue / result.OptimalWelfare,
            ["optimalWelfare"] = result.OptimalWelfare,
            ["queries"] = result.Bidders.Average(bidder => bidder.Queries),
            ["rounds"] = auction.Round,
            ["seconds"] = result.Seconds,
        };
        if (spec.Misreport is { } misreport && result.Bidders[misreport.Bidder].Award is var award)
            metrics["misreporterUtility"] = (award.Value - award.Payment) / result.OptimalWelfare;
        if (spec.Mechanism == V1.Mechanism.Pvm)
        {
            // The paper counts one set of initial bids, even where each economy has its own.
            metrics["paperQueries"] = spec.InitialQueries + result.Bidders.Average(bidder => bidder.AdaptiveQueries);
            metrics["paperMaxQueries"] = spec.InitialQueries + result.Bidders.Max(bidder => bidder.AdaptiveQueries);
            metrics["problemSeconds"] = timing.SolvingSeconds / timing.Problems;
            metrics["iterationSeconds"] = (timing.SolvingSeconds + timing.TrainingSeconds) / timing.Problems;
        }

        spec.Catalogue = null;
        return new(spec, metrics, [.. result.Progress.Select(point => new[] { point.Queries, point.Efficiency })]);
    }
}

internal sealed class PredictionKind()
    : Kind("prediction", false, new("testError", "Test MAE", WithError: true), new("trainingError", "Training MAE"))
{
    public override IMessage NewRequest() =>
        new V1.MeasurePredictionRequest
        {
            Instance = new(),
            TrainingBundles = 100,
            TestBundles = 4000,
        };

    public override async Task<Measured> RunAsync(
        Connection connection,
        IMessage request,
        string id,
        Action<string> say,
        CancellationToken cancel
    )
    {
        var result = await connection.CallAsync(
            options => connection.Experiments.MeasurePredictionAsync((V1.MeasurePredictionRequest)request, options),
            cancel
        );
        return new(
            request,
            new() { ["testError"] = result.TestError, ["trainingError"] = result.TrainingError },
            [.. result.TrueValues.Zip(result.PredictedValues, (truth, guess) => new[] { truth, guess })]
        );
    }
}

/// <summary>The time for the main economy's MIP on models trained from random bundles.</summary>
internal sealed class MipKind()
    : Kind(
        "mip",
        false,
        new("seconds", "MIP, s", WithError: true),
        new("timedOut", "Timed out %", "F0", 100),
        new("autoSeconds", "auto, s", "F3")
    )
{
    public override async Task<Measured> RunAsync(
        Connection connection,
        IMessage request,
        string id,
        Action<string> say,
        CancellationToken cancel
    )
    {
        var spec = (
            await connection.CallAsync(
                options =>
                    connection.Auctions.CreateAuctionAsync(
                        new() { Spec = (V1.AuctionSpec)request, DryRun = true },
                        options
                    ),
                cancel
            )
        )
            .Auction
            .Spec;
        var (rng, units) = (Rng.For(spec.Seed, "mip"), spec.Catalogue.ToCore().Units);
        var asked = new V1.GetValuesRequest { Instance = spec.Simulation };
        for (var k = 0; k < spec.Bidders.Count * spec.InitialQueries; k++)
            asked.Queries.Add(
                new V1.GetValuesRequest.Types.Query
                {
                    Bidder = k / spec.InitialQueries,
                    Bundle = Bundle.FromCounts([.. units.Select(most => rng.Below(most + 1))]).ToMessage(),
                }
            );
        var values = (
            await connection.CallAsync(options => connection.Valuation.GetValuesAsync(asked, options), cancel)
        ).Values;
        var jobs = asked
            .Queries.Zip(values, (query, value) => new V1.Report { Bundle = query.Bundle, Value = value })
            .Chunk(spec.InitialQueries)
            .Select(
                (reports, i) =>
                    new V1.TrainingJob
                    {
                        Learner = spec.Learner,
                        Settings = spec.LearnerSettingsByType[spec.Bidders[i].Type],
                        Reports = { reports },
                        Seed = Rng.Derive(spec.Seed, "train", i),
                    }
            );
        var trained = await connection.CallAsync(
            options => connection.Trainer.TrainAsync(new() { Catalogue = spec.Catalogue, Jobs = { jobs } }, options),
            cancel
        );

        var (mip, auto) = (await SolveAsync(V1.Method.Mip), await SolveAsync(V1.Method.Auto));
        spec.Catalogue = null;
        return new(
            spec,
            new()
            {
                ["seconds"] = mip.Seconds,
                ["timedOut"] = mip.Solutions[0].Termination == V1.Termination.TimeLimit ? 1 : 0,
                ["autoSeconds"] = auto.Seconds,
            },
            []
        );

        Task<V1.SolveResponse> SolveAsync(V1.Method method) =>
            connection.CallAsync(
                options =>
                    connection.Solver.SolveAsync(
                        new()
                        {
                            Catalogue = spec.Catalogue,
                            Bidders =
                            {
                                trained.Models.Zip(spec.Bidders, (model, bidder) =>
                                    new V1.ModelledBidder { Model = model.Model, Limits = { bidder.Limits } }
                                ),
                            },
                            Settings = new(spec.SolverSettings) { Method = method },
                        },
                        options
                    ),
                cancel
            );
    }
}
