using System.Net;
using Grpc.Core;
using Ica.Cli;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Support;

/// <summary>
/// Passes one bidder's calls to a real server, but loses withdrawals as a server from before them does. Its first
/// stream stays silent, although the proxy answers pings.
/// </summary>
internal sealed class BidderProxy(Connection bidder, bool claimsWithdrawals) : V1.BidderService.BidderServiceBase
{
    private int streams;

    public static async Task<WebApplication> StartAsync(Connection bidder, bool claimsWithdrawals = false)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, port: 0, listen => listen.Protocols = HttpProtocols.Http2)
        );
        builder.Services.AddGrpc();
        builder.Services.AddSingleton(new BidderProxy(bidder, claimsWithdrawals));

        var app = builder.Build();
        app.MapGrpcService<BidderProxy>();
        await app.StartAsync();
        return app;
    }

    public override async Task<V1.GetViewResponse> GetView(V1.GetViewRequest request, ServerCallContext context)
    {
        var response = await bidder.Bidder.GetViewAsync(request);
        response.View.OpenRound.TakesWithdrawals = claimsWithdrawals;
        return response;
    }

    public override async Task<V1.SubmitResponse> Submit(V1.SubmitRequest request, ServerCallContext context)
    {
        request.Submission.WithdrawnAnswers.Clear();
        request.Submission.WithdrawnBids.Clear();
        return await bidder.Bidder.SubmitAsync(request);
    }

    public override async Task WatchView(
        V1.WatchViewRequest request,
        IServerStreamWriter<V1.WatchViewResponse> responseStream,
        ServerCallContext context
    )
    {
        if (Interlocked.Increment(ref streams) == 1)
            await Task.Delay(Timeout.Infinite, context.CancellationToken);

        using var call = bidder.Bidder.WatchView(request, cancellationToken: context.CancellationToken);
        await foreach (var news in call.ResponseStream.ReadAllAsync())
            await responseStream.WriteAsync(news);
    }
}
