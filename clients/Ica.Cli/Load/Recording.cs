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
            await using var connection = await Connection.LocalAsync(folder.FullName);
            var auction = await SimulatedAuction.RunAsync(connection, spec, "", false, _ => { }, (_, _) => { }, cancel);
            var economies = Economies(
                await connection.WatchAsync(auction.Id, 0, _ => { }, cancel).ToArrayAsync(cancel)
            );
            spec = auction.Spec;
            return new(
                Problems(folder.FullName),
                [
                    .. economies.Select(reports => new V1.SolveRequest
                    {
                        Catalogue = spec.Catalogue,
                        Bidders =
                        {
                            reports.Select(own => new V1.ModelledBidder { Model = new XorBids([.. own]).ToMessage() }),
                        },
                        Problems = { new V1.Problem() },
                    }),
                ],
                [
                    .. economies.Select(reports => new V1.TrainRequest
                    {
                        Catalogue = spec.Catalogue,
                        Jobs =
                        {
                            reports.Select(own => new V1.TrainingJob
                            {
                                Learner = spec.Learner,
                                Settings = spec.LearnerSettingsByType[spec.Bidders[own.Key].Type],
                                Seed = own.Key,
                                Reports = { own.Select(report => report.ToMessage()) },
                            }),
                        },
                    }),
                ]
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static V1.SolveRequest[] Problems(string folder) =>
        [
            .. Directory
                .GetFiles(folder)
                .Order(StringComparer.Ordinal)
                .Select(file => ProblemFile.Read(TextFile.ReadBytes(file), file, new(), null)),
        ];

    /// <summary>Each economy's final reports, by bidder.</summary>
    private static ILookup<int, Report>[] Economies(V1.Event[] events)
    {
        var rounds = events.Select(e => e.RoundOpened).OfType<V1.RoundOpened>().ToArray();
        var asked = rounds
            .SelectMany(round =>
                round.Queries.SelectMany(
                    (list, i) => list.Queries.Select(query => KeyValuePair.Create((i, query.Id), query.Bundle))
                )
            )
            .ToDictionary();
        var values = events
            .Select(e => e.ReportsReceived)
            .OfType<V1.ReportsReceived>()
            .SelectMany(received =>
                received.Submission.Answers.Select(answer =>
                    KeyValuePair.Create((received.Bidder, asked[(received.Bidder, answer.QueryId)]), answer.Value)
                )
            )
            .ToDictionary();
        return
        [
            .. rounds
                .SelectMany(round => round.EconomyBundles)
                .GroupBy(entry => (entry.HasAbsentBidder, entry.AbsentBidder))
                .Select(entries =>
                    entries.ToLookup(
                        entry => entry.Bidder,
                        entry => new Report(entry.Bundle.ToCore(), values[(entry.Bidder, entry.Bundle)])
                    )
                ),
        ];
    }
}
