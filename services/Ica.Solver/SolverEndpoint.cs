using Grpc.Core;
using Ica.Hosting;

namespace Ica.Solver;

internal sealed class SolverEndpoint(Workers workers) : V1.SolverService.SolverServiceBase
{
    public override async Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context)
    {
        var (response, seconds) = await workers.RunAsync(
            "solve",
            cores => Solving.Run(request, context.CancellationToken, cores),
            context.CancellationToken
        );
        (response.Seconds, response.Replica) = (seconds, workers.Replica);
        return response;
    }

    public override async Task<V1.ExportMipResponse> ExportMip(
        V1.ExportMipRequest request,
        ServerCallContext context
    ) =>
        (
            await workers.RunAsync(
                "export",
                _ => Solving.Export(request, context.CancellationToken),
                context.CancellationToken
            )
        ).Result;
}
