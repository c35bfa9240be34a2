using Ica.Core.Models;
using Ica.Files;

namespace Ica.Cli.Load;

/// <summary>The work that one real PVM auction gave the solver and the trainer.</summary>
internal sealed record Recording(
    V1.SolveRequest[] ModelProblems,
    V1.SolveRequest[] BidProblems,
    V1.TrainRequest[] Trainings
)
{
    /// <summary>Runs the auction in this process.</summary>
    public static async Task<Recording> OfAsync(V1.AuctionSpec spec, CancellationToken cancel)
    {
        var folder = Directory.CreateTempSubdirectory("ica-");
        try
        {
            return await RecordAsync(spec, folder.FullName, cancel);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The problems saved in a folder, in the order of their names.</summary>
    public static V1.SolveRequest[] Problems(string folder)
    {
        var files = Directory.GetFiles(folder).Order(StringComparer.Ordinal);
        return [.. files.Select(file => ProblemFile.Read(TextFile.ReadBytes(file), file, new Dialect(), null))];
    }

    private static async Task<Recording> RecordAsync(V1.AuctionSpec spec, string folder, CancellationToken cancel)
    {
        await using var connection = await Connection.LocalAsync(saveProblems: folder);
        var auction = await SimulatedAuction.RunAsync(
            connection,
            spec,
            requestId: "",
            cancelOnInterrupt: false,
            say: _ => { },
            opened: (_, _) => { },
            cancel
        );

        var events = await connection.WatchAsync(auction.Id, after: 0, say: _ => { }, cancel).ToArrayAsync(cancel);
        var economies = FinalReportsOfEachEconomy(events);

        return new Recording(
            ModelProblems: Problems(folder),
            BidProblems: [.. economies.Select(reports => BidProblem(auction.Spec, reports))],
            Trainings: [.. economies.Select(reports => Training(auction.Spec, reports))]
        );
    }

    private static V1.SolveRequest BidProblem(V1.AuctionSpec spec, ILookup<int, Report> reportsByBidder)
    {
        var request = new V1.SolveRequest { Catalogue = spec.Catalogue, Problems = { new V1.Problem() } };
        foreach (var reports in reportsByBidder)
            request.Bidders.Add(new V1.ModelledBidder { Model = new XorBids([.. reports]).ToMessage() });
        return request;
    }

    private static V1.TrainRequest Training(V1.AuctionSpec spec, ILookup<int, Report> reportsByBidder)
    {
        var jobs = reportsByBidder.Select(reports => TrainingJob(spec, bidder: reports.Key, reports));
        return new V1.TrainRequest { Catalogue = spec.Catalogue, Jobs = { jobs } };
    }

    private static V1.TrainingJob TrainingJob(V1.AuctionSpec spec, int bidder, IEnumerable<Report> reports) =>
        new()
        {
            Learner = spec.Learner,
            Settings = spec.LearnerSettingsByType[spec.Bidders[bidder].Type],
            Seed = bidder,
            Reports = { reports.Select(report => report.ToMessage()) },
        };

    /// <summary>For each economy, the reports by bidder.</summary>
    private static ILookup<int, Report>[] FinalReportsOfEachEconomy(V1.Event[] events)
    {
        var rounds = events.Select(entry => entry.RoundOpened).OfType<V1.RoundOpened>().ToArray();
        var values = ReportedValues(events, AskedBundles(rounds));

        var asked = rounds.SelectMany(round => round.EconomyBundles);
        var economies = asked.GroupBy(entry => (entry.HasAbsentBidder, entry.AbsentBidder));
        return [.. economies.Select(economy => economy.ToLookup(entry => entry.Bidder, ReportOn))];

        Report ReportOn(V1.EconomyBundle entry) =>
            new(entry.Bundle.ToCore(), values[new BidderBundle(entry.Bidder, entry.Bundle)]);
    }

    private static Dictionary<BidderQuery, V1.Bundle> AskedBundles(V1.RoundOpened[] rounds)
    {
        var bundles = new Dictionary<BidderQuery, V1.Bundle>();
        foreach (var (bidder, list) in rounds.SelectMany(round => round.Queries.Index()))
        {
            foreach (var query in list.Queries)
                bundles.Add(new BidderQuery(bidder, query.Id), query.Bundle);
        }

        return bundles;
    }

    private static Dictionary<BidderBundle, double> ReportedValues(
        V1.Event[] events,
        Dictionary<BidderQuery, V1.Bundle> askedBundles
    )
    {
        var values = new Dictionary<BidderBundle, double>();
        foreach (var received in events.Select(entry => entry.ReportsReceived).OfType<V1.ReportsReceived>())
        {
            foreach (var answer in received.Submission.Answers)
            {
                var bundle = askedBundles[new BidderQuery(received.Bidder, answer.QueryId)];
                values.Add(new BidderBundle(received.Bidder, bundle), answer.Value);
            }
        }

        return values;
    }

    private readonly record struct BidderQuery(int Bidder, long QueryId);

    private readonly record struct BidderBundle(int Bidder, V1.Bundle Bundle);
}
