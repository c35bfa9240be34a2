using Grpc.Core;

namespace Ica.Cli;

/// <summary>Creates an auction among simulated bidders and follows it to its end.</summary>
internal static class SimulatedAuction
{
    /// <summary>Short, because the user is waiting for the program to stop.</summary>
    private static readonly TimeSpan TimeToCancel = TimeSpan.FromSeconds(2);

    public static double Efficiency(V1.MeasureAuctionResponse result) =>
        result.OptimalWelfare > 0 ? Math.Min(1, result.Welfare / result.OptimalWelfare) : 1;

    /// <summary>An amount as a share of the optimal welfare. Where nothing is worth selling, nothing is paid.</summary>
    public static double ShareOfOptimum(double amount, V1.MeasureAuctionResponse result) =>
        result.OptimalWelfare > 0 ? amount / result.OptimalWelfare : 0;

    /// <param name="opened">Takes each round, and the number of rounds expected.</param>
    public static async Task<V1.Auction> RunAsync(
        Connection connection,
        V1.AuctionSpec spec,
        string requestId,
        bool cancelOnInterrupt,
        Action<string> say,
        Action<V1.RoundOpened, int> opened,
        CancellationToken cancel
    )
    {
        var request = new V1.CreateAuctionRequest { Spec = spec, RequestId = requestId };
        var created = await connection.CallAsync(
            options => connection.Auctions.CreateAuctionAsync(request, options),
            cancel
        );
        var id = created.Auction.Id;

        try
        {
            await foreach (var entry in connection.WatchAsync(id, after: 0, say, cancel))
            {
                if (entry.RoundOpened is { } round)
                    opened(round, created.ExpectedRounds);
            }
        }
        catch when (cancel.IsCancellationRequested && cancelOnInterrupt && !connection.IsLocal)
        {
            await CancelOnServerAsync(connection, id, say);
            throw;
        }

        var auction = await connection.GetAuctionAsync(id, cancel);
        RequireFinished(auction);
        return auction;
    }

    private static async Task CancelOnServerAsync(Connection connection, string id, Action<string> say)
    {
        var request = new V1.CancelAuctionRequest { AuctionId = id, Reason = "interrupted" };
        try
        {
            await connection.Auctions.CancelAuctionAsync(request, deadline: DateTime.UtcNow + TimeToCancel);
        }
        catch (RpcException)
        {
            say($"auction {id} may still be running");
        }
    }

    private static void RequireFinished(V1.Auction auction)
    {
        if (auction.State == V1.AuctionState.Finished)
            return;

        var ending = auction.State == V1.AuctionState.Failed ? "failed" : "was cancelled";
        throw new FailureException($"the auction {ending}: {auction.Reason}");
    }
}
