using Grpc.Core;
using Ica.Hosting;
using Ica.Solver.Settling;
using Microsoft.Extensions.Hosting;

namespace Ica.Solver;

internal sealed class SolverEndpoint(Workers workers, IHostApplicationLifetime lifetime)
    : V1.SolverService.SolverServiceBase
{
    private static readonly TimeSpan TimeBetweenNews = TimeSpan.FromMilliseconds(250);

    public override async Task<V1.SolveResponse> Solve(V1.SolveRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var (response, seconds) = await workers.RunAsync("solve", cores => Solving.Run(request, cancel, cores), cancel);

        response.Seconds = seconds;
        response.Replica = workers.Replica;
        return response;
    }

    /// <summary>A solver that is told to stop does not wait for this: the caller goes on with another.</summary>
    public override async Task Settle(
        V1.SettleRequest request,
        IServerStreamWriter<V1.SettleResponse> responseStream,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, lifetime.ApplicationStopping);
        Settlement? settlement = null;
        var job = workers.RunLongAsync("settle", Run, isUrgent: request.AcceptAfter is not null, stop.Token);
        try
        {
            while (!await job.EndsWithinAsync(TimeBetweenNews))
            {
                if (settlement is not null)
                    await responseStream.WriteAsync(settlement.TakeNews(), cancel);
            }
        }
        finally
        {
            await stop.CancelAsync();
        }

        var (result, seconds) = await job;
        result.Seconds = seconds;
        result.Replica = workers.Replica;
        await responseStream.WriteAsync(settlement!.TakeNews(result), cancel);

        V1.SolveResponse Run(JobCores cores, CancellationToken token)
        {
            settlement = Settlement.Read(request, cores, token);
            return settlement.Run(request);
        }
    }

    public override async Task<V1.ExportMipResponse> ExportMip(V1.ExportMipRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var job = await workers.RunAsync("export", _ => Solving.Export(request, cancel), cancel);
        return job.Result;
    }
}
