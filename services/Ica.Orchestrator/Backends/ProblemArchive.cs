using Google.Protobuf;

namespace Ica.Orchestrator.Backends;

/// <summary>Saves each of a round's problems on models as a file for `ica solve`, and then has it solved.</summary>
internal sealed class ProblemArchive(SolveCall solve, string folder, int round)
{
    public async Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel)
    {
        Directory.CreateDirectory(folder);
        var isOnModels = request.Bidders[0].Model.XorBids is null;
        if (isOnModels)
        {
            foreach (var problem in request.Problems)
                await SaveAsync(request, problem, cancel);
        }

        return await solve(request, cancel);
    }

    private Task SaveAsync(V1.SolveRequest request, V1.Problem problem, CancellationToken cancel)
    {
        var saved = new V1.SavedProblem
        {
            FormatVersion = 1,
            Catalogue = request.Catalogue,
            Bidders = { request.Bidders },
            Problem = problem,
            Seed = request.Seed,
        };
        var path = Path.Combine(folder, FileNameOf(problem));
        return File.WriteAllTextAsync(path, JsonFormatter.Default.Format(saved), cancel);
    }

    private string FileNameOf(V1.Problem problem)
    {
        var economy = problem.AbsentBidders is [var absent] ? $"without-{absent}" : "main";
        if (problem.Exclusions is not [var exclusion])
            return $"round-{round:000}-{economy}.json";
        return $"round-{round:000}-{economy}-for-{exclusion.Bidder}-excluding-{exclusion.Bundles.Count}.json";
    }
}
