using Google.Protobuf;
using Ica.Orchestrator.Mechanisms;

namespace Ica.Orchestrator.Running;

/// <summary>A solver that first saves each problem on models as a file for `ica solve`.</summary>
internal sealed class ProblemArchive(ISolver solver, string folder, int round) : ISolver
{
    public async Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel)
    {
        Directory.CreateDirectory(folder);
        foreach (var problem in request.Problems.Where(_ => request.Bidders[0].Model.XorBids is null))
        {
            var saved = new V1.SavedProblem
            {
                FormatVersion = 1,
                Catalogue = request.Catalogue,
                Bidders = { request.Bidders },
                Problem = problem,
                Seed = request.Seed,
            };
            var economy = problem.AbsentBidders is [var absent] ? $"without-{absent}" : "main";
            var restriction = problem.Exclusions is [var exclusion]
                ? $"-for-{exclusion.Bidder}-excluding-{exclusion.Bundles.Count}"
                : "";
            await File.WriteAllTextAsync(
                Path.Combine(folder, $"round-{round:000}-{economy}{restriction}.json"),
                JsonFormatter.Default.Format(saved),
                cancel
            );
        }

        return await solver.SolveAsync(request, cancel);
    }
}
