using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Ica.Cli.Load;

/// <summary>The replica that answered a call, and whether its answer passed the check.</summary>
internal readonly record struct CheckedAnswer(string Replica, bool IsRight);

/// <summary>Real problems to send, each varied so that no two calls are the same, and the check of answers.</summary>
internal abstract class Workload
{
    /// <summary>The mixed scenario also sends one in so many of its problems on models to the MIP.</summary>
    private const int ProblemsPerMip = 30;

    /// <summary>Enough for problems on trained models, and few enough to record in seconds.</summary>
    private const int QueriesAfterInitial = 2;

    private static readonly TimeSpan MipTimeLimit = TimeSpan.FromSeconds(0.5);

    private static readonly RecordedDomain[] Domains =
    [
        new(V1.Domain.Gsvm, InitialQueries: 30),
        new(V1.Domain.Lsvm, InitialQueries: 40),
        new(V1.Domain.Mrvm, InitialQueries: 50),
    ];

    public static string[] Scenarios { get; } = ["gsvm", "lsvm", "mrvm", "xor", "mixed"];

    /// <param name="trainer">Whether the work is for the trainer, and not the solver.</param>
    /// <param name="scenario">One of <see cref="Scenarios"/> or, for the solver, a folder of saved problems.</param>
    public static async Task<Workload> PrepareAsync(bool trainer, string scenario, CancellationToken cancel)
    {
        RequireKnown(scenario, trainer);

        var isFolder = !Scenarios.Contains(scenario);
        if (isFolder)
            return await SolverWorkload.OfAsync(Recording.Problems(scenario), cancel);

        var recordings = new List<Recording>();
        foreach (var domain in DomainsOf(scenario))
            recordings.Add(await Recording.OfAsync(ShortAuction(domain), cancel));

        if (trainer)
            return new TrainerWorkload([.. recordings.SelectMany(recording => recording.Trainings)]);

        return await SolverWorkload.OfAsync(SolverProblems(scenario, recordings), cancel);
    }

    /// <summary>Makes one call, and checks its answer.</summary>
    public abstract Task<CheckedAnswer> CallAsync(Connection connection, Rng rng, CallOptions options);

    private static void RequireKnown(string scenario, bool trainer)
    {
        var isKnown = Scenarios.Contains(scenario) || (Directory.Exists(scenario) && !trainer);
        var choices = string.Join(", ", Scenarios) + (trainer ? "" : ", or a folder");
        Require.That(isKnown, "--scenario", $"{Require.Quote(scenario)} is not one of {choices}");
        Require.That(!trainer || scenario != "xor", "--scenario", "xor is for the solver");
    }

    private static IEnumerable<RecordedDomain> DomainsOf(string scenario) =>
        scenario switch
        {
            "mixed" => Domains,
            "xor" => DomainsOf("mrvm"),
            _ => Domains.Where(recorded => recorded.Domain.Spelling() == scenario),
        };

    private static V1.AuctionSpec ShortAuction(RecordedDomain recorded) =>
        new()
        {
            Simulation = new()
            {
                Domain = recorded.Domain,
                Variant = V1.Variant.Legacy,
                Seed = 1,
            },
            InitialQueries = recorded.InitialQueries,
            Queries = recorded.InitialQueries + QueriesAfterInitial,
        };

    private static V1.SolveRequest[] SolverProblems(string scenario, List<Recording> recordings)
    {
        var onModels = recordings.SelectMany(recording => recording.ModelProblems).ToArray();
        var onBids = recordings.SelectMany(recording => recording.BidProblems);
        var byMip = onModels.Where((_, index) => index % ProblemsPerMip == 0).Select(ForMip);
        return scenario switch
        {
            "xor" => [.. onBids],
            "mixed" => [.. onModels, .. onBids, .. byMip],
            _ => onModels,
        };
    }

    private static V1.SolveRequest ForMip(V1.SolveRequest request) =>
        new(request)
        {
            Settings = new() { Method = V1.Method.Mip, TimeLimit = MipTimeLimit.ToDuration() },
        };

    private sealed record RecordedDomain(V1.Domain Domain, int InitialQueries);
}
