using Google.Protobuf;

namespace Ica.Cli.Experiments.Studies;

/// <summary>The time for the main economy's MIP on models trained from random bundles.</summary>
internal sealed class MipTimeStudy : Study
{
    public const string Seconds = "seconds";
    public const string TimedOut = "timedOut";

    public override string Name => "mip";

    public override bool HigherIsBetter => false;

    public override Column[] Columns { get; } =
    [
        new(Seconds, "MIP, s", WithError: true),
        new(TimedOut, "Timed out %", "F0", Column.Percent),
        new("autoSeconds", "auto, s", "F3"),
    ];

    public override async Task<Measured> MeasureAsync(
        Connection connection,
        IMessage request,
        string runId,
        Action<string> say,
        CancellationToken cancel
    )
    {
        var spec = await WithDefaultsAsync(connection, (V1.AuctionSpec)request, cancel);
        var reports = await AskRandomBundlesAsync(connection, spec, cancel);
        var bidders = await TrainAsync(connection, spec, reports, cancel);

        var mip = await SolveAsync(connection, spec, bidders, V1.Method.Mip, cancel);
        var auto = await SolveAsync(connection, spec, bidders, V1.Method.Auto, cancel);

        var metrics = new Dictionary<string, double>
        {
            [Seconds] = mip.Seconds,
            [TimedOut] = mip.Solutions[0].Termination == V1.Termination.TimeLimit ? 1 : 0,
            ["autoSeconds"] = auto.Seconds,
        };
        var settings = new V1.AuctionSpec(spec) { Catalogue = null };
        return new(settings, metrics, Points: []);
    }

    /// <summary>A dry run fills in the catalogue, the bidders and every default.</summary>
    private static async Task<V1.AuctionSpec> WithDefaultsAsync(
        Connection connection,
        V1.AuctionSpec spec,
        CancellationToken cancel
    )
    {
        var dryRun = new V1.CreateAuctionRequest { Spec = spec, DryRun = true };
        var reply = await connection.CallAsync(
            options => connection.Auctions.CreateAuctionAsync(dryRun, options),
            cancel
        );
        return reply.Auction.Spec;
    }

    /// <summary>The reports of each bidder.</summary>
    private static async Task<V1.Report[][]> AskRandomBundlesAsync(
        Connection connection,
        V1.AuctionSpec spec,
        CancellationToken cancel
    )
    {
        var request = new V1.GetValuesRequest { Instance = spec.Simulation, Queries = { RandomQueries(spec) } };
        var reply = await connection.CallAsync(
            options => connection.Valuation.GetValuesAsync(request, options),
            cancel
        );

        var bundles = request.Queries.Select(query => query.Bundle);
        var reports = bundles.Zip(reply.Values, (bundle, value) => new V1.Report { Bundle = bundle, Value = value });
        return [.. reports.Chunk(spec.InitialQueries)];
    }

    private static IEnumerable<V1.GetValuesRequest.Types.Query> RandomQueries(V1.AuctionSpec spec)
    {
        var rng = Rng.For(spec.Seed, "mip");
        var supply = spec.Catalogue.ToCore().Units;
        for (var bidder = 0; bidder < spec.Bidders.Count; bidder++)
        {
            for (var query = 0; query < spec.InitialQueries; query++)
            {
                var bundle = Bundle.FromCounts([.. supply.Select(units => rng.Below(units + 1))]);
                yield return new() { Bidder = bidder, Bundle = bundle.ToMessage() };
            }
        }
    }

    private static async Task<V1.ModelledBidder[]> TrainAsync(
        Connection connection,
        V1.AuctionSpec spec,
        V1.Report[][] reports,
        CancellationToken cancel
    )
    {
        var jobs = reports.Select((ownReports, bidder) => TrainingJobFor(spec, bidder, ownReports));
        var request = new V1.TrainRequest { Catalogue = spec.Catalogue, Jobs = { jobs } };
        var reply = await connection.CallAsync(options => connection.Trainer.TrainAsync(request, options), cancel);

        var models = reply.Models.Select(trained => trained.Model);
        return [.. models.Zip(spec.Bidders, Modelled)];

        static V1.ModelledBidder Modelled(V1.ValueModel model, V1.Bidder bidder) =>
            new() { Model = model, Limits = { bidder.Limits } };
    }

    private static V1.TrainingJob TrainingJobFor(V1.AuctionSpec spec, int bidder, V1.Report[] reports) =>
        new()
        {
            Learner = spec.Learner,
            Settings = spec.LearnerSettingsByType[spec.Bidders[bidder].Type],
            Reports = { reports },
            Seed = Rng.Derive(spec.Seed, "train", bidder),
        };

    private static Task<V1.SolveResponse> SolveAsync(
        Connection connection,
        V1.AuctionSpec spec,
        V1.ModelledBidder[] bidders,
        V1.Method method,
        CancellationToken cancel
    )
    {
        var request = new V1.SolveRequest
        {
            Catalogue = spec.Catalogue,
            Bidders = { bidders },
            Settings = new(spec.SolverSettings) { Method = method },
        };
        return connection.CallAsync(options => connection.Solver.SolveAsync(request, options), cancel);
    }
}
