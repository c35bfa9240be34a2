using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Ica.Cli.Load;

/// <summary>Real problems to send, each varied so that no two calls are the same, and the check of each answer.</summary>
internal abstract class Workload
{
    public static string[] Scenarios { get; } = ["gsvm", "lsvm", "mrvm", "xor", "mixed"];

    public static async Task<Workload> PrepareAsync(bool trainer, string scenario, CancellationToken cancel)
    {
        Require.That(
            Scenarios.Contains(scenario) || (Directory.Exists(scenario) && !trainer),
            "--scenario",
            $"{Require.Quote(scenario)} is not one of {string.Join(", ", Scenarios)}{(trainer ? "" : ", or a folder")}"
        );
        Require.That(!trainer || scenario != "xor", "--scenario", "xor is for the solver");
        if (!Scenarios.Contains(scenario))
            return await SolverWorkload.OfAsync(Recording.Problems(scenario), cancel);

        var recordings = new List<Recording>();
        foreach (
            var (domain, initial) in new[] { (V1.Domain.Gsvm, 30), (V1.Domain.Lsvm, 40), (V1.Domain.Mrvm, 50) }.Where(
                entry => scenario == "mixed" || entry.Item1.Spelling() == (scenario == "xor" ? "mrvm" : scenario)
            )
        )
            recordings.Add(
                await Recording.OfAsync(
                    new()
                    {
                        Simulation = new()
                        {
                            Domain = domain,
                            Variant = V1.Variant.Legacy,
                            Seed = 1,
                        },
                        InitialQueries = initial,
                        Queries = initial + 2,
                    },
                    cancel
                )
            );
        if (trainer)
            return new TrainerWorkload([.. recordings.SelectMany(recording => recording.Trainings)]);

        var (models, bids) = (
            recordings.SelectMany(recording => recording.ModelProblems).ToArray(),
            recordings.SelectMany(recording => recording.BidProblems)
        );
        var mips = models
            .Where((_, k) => k % 30 == 0)
            .Select(request => new V1.SolveRequest(request)
            {
                Settings = new() { Method = V1.Method.Mip, TimeLimit = TimeSpan.FromSeconds(0.5).ToDuration() },
            });
        return await SolverWorkload.OfAsync(
            scenario switch
            {
                "xor" => [.. bids],
                "mixed" => [.. models, .. bids, .. mips],
                _ => models,
            },
            cancel
        );
    }

    /// <summary>Makes one call, and gives the replica that answered and whether it was right.</summary>
    public abstract Task<(string Replica, bool Right)> CallAsync(Connection connection, Rng rng, CallOptions options);
}

/// <param name="problems">Each with its optimum, where that is proven.</param>
internal sealed class SolverWorkload((V1.SolveRequest Request, double? Optimum)[] problems) : Workload
{
    public IEnumerable<V1.SolveRequest> Requests => problems.Select(problem => problem.Request);

    public static async Task<SolverWorkload> OfAsync(V1.SolveRequest[] requests, CancellationToken cancel)
    {
        Require.That(requests.Length > 0, "--scenario", "holds no problems");
        await using var local = await Connection.LocalAsync(only: new Solver.SolverModule());
        var problems = new List<(V1.SolveRequest, double?)>();
        foreach (var request in requests)
        {
            var solution = (
                await local.CallAsync(options => local.Solver.SolveAsync(request, options), cancel)
            ).Solutions[0];
            problems.Add((request, solution.Termination == V1.Termination.Optimal ? solution.Value : null));
        }

        return new([.. problems]);
    }

    /// <summary>Feasible, worth what it claims, and at the known optimum if it claims to be optimal.</summary>
    public static bool IsRight(V1.SolveRequest request, V1.Solution solution, double? optimum)
    {
        if (solution.Awards.Count == 0)
            return solution.Termination == V1.Termination.TimeLimit
                || (optimum is null && request.Problems.Any(problem => problem.Exclusions.Count > 0));
        if (solution.Awards.Count != request.Bidders.Count)
            return false;
        var (catalogue, problem) = (request.Catalogue.ToCore(), request.Problems.FirstOrDefault() ?? new());
        Bundle[] bundles = [.. solution.Awards.Select(award => award.Bundle.ToCore(catalogue))];
        var value = request
            .Bidders.Select(
                (bidder, i) =>
                    problem.AbsentBidders.Contains(i)
                        ? 0
                        : bidder.Model.ToCore(catalogue).Value(bundles[i]) - bundles[i].Cost(catalogue.ReservePrices)
            )
            .Sum();
        return catalogue.Supplies(bundles)
            && problem.AbsentBidders.All(i => bundles[i].IsEmpty)
            && request
                .Bidders.Select((bidder, i) => bidder.Limits.ToCore(catalogue).Allow(bundles[i]))
                .All(allowed => allowed)
            && !problem.Exclusions.Any(exclusion =>
                exclusion.Bundles.Any(bundle => bundle.ToCore().Equals(bundles[exclusion.Bidder]))
            )
            && Math.Abs(value - solution.Value) <= 1e-9 * Math.Abs(value)
            && (
                solution.Termination != V1.Termination.Optimal
                || optimum is null
                || Math.Abs(value - optimum.Value) <= 1e-4 * Math.Abs(optimum.Value)
            );
    }

    public override async Task<(string Replica, bool Right)> CallAsync(
        Connection connection,
        Rng rng,
        CallOptions options
    )
    {
        // One factor on all money changes every amount, and the optimum by that factor.
        var (original, optimum) = problems[rng.Below(problems.Length)];
        var (request, factor) = (new V1.SolveRequest(original) { Seed = (long)rng.Next() }, rng.Uniform(0.5, 1));
        if (request.Bidders.Any(bidder => bidder.Model is { Network: null, XorBids: null }))
            factor = 1;
        foreach (var good in request.Catalogue.Goods)
            good.ReservePrice *= factor;
        foreach (var model in request.Bidders.Select(bidder => bidder.Model))
        {
            if (model.Network is { } network)
                network.Scale = (network.HasScale ? network.Scale : 1) * factor;
            foreach (var bid in model.XorBids?.Bids ?? [])
                bid.Value *= factor;
        }

        var response = await connection.Solver.SolveAsync(request, options);
        return (
            response.Replica,
            response.Solutions.Count == 1 && IsRight(request, response.Solutions[0], optimum * factor)
        );
    }
}

internal sealed class TrainerWorkload(V1.TrainRequest[] requests) : Workload
{
    /// <summary>A model is right if it is valid and has the training error that the trainer claims.</summary>
    public override async Task<(string Replica, bool Right)> CallAsync(
        Connection connection,
        Rng rng,
        CallOptions options
    )
    {
        var request = requests[rng.Below(requests.Length)].Clone();
        foreach (var job in request.Jobs)
            job.Seed = (long)rng.Next();
        var (response, catalogue) = (await connection.Trainer.TrainAsync(request, options), request.Catalogue.ToCore());
        return (
            response.Replica,
            response.Models.Count == request.Jobs.Count
                && response
                    .Models.Zip(request.Jobs)
                    .All(pair =>
                    {
                        var model = pair.First.Model.ToCore(catalogue);
                        return Math.Abs(
                                pair.Second.Reports.Average(report =>
                                    Math.Abs(model.Value(report.Bundle.ToCore()) - report.Value)
                                ) - pair.First.TrainingError
                            )
                            <= 1e-9 * pair.First.TrainingError;
                    })
        );
    }
}
