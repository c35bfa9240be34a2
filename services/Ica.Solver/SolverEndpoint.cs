using Grpc.Core;
using Ica.Hosting;

namespace Ica.Solver;

internal sealed class SolverEndpoint(Workers workers) : V1.SolverService.SolverServiceBase
{
    public override async Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var (response, seconds) = await workers.RunAsync("solve", cores => Solving.Run(request, cancel, cores), cancel);

        response.Seconds = seconds;
        response.Replica = workers.Replica;
        return response;
    }

    public override async Task<V1.ExportMipResponse> ExportMip(V1.ExportMipRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var job = await workers.RunAsync("export", _ => Solving.Export(request, cancel), cancel);
        return job.Result;
    }
}
