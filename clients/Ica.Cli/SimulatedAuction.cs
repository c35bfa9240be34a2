using Grpc.Core;

namespace Ica.Cli;

/// <summary>Creates an auction among simulated bidders and follows it to its end.</summary>
internal static class SimulatedAuction
{
    public static double Efficiency(V1.MeasureAuctionResponse result) =>
        result.OptimalWelfare > 0 ? Math.Min(1, result.Welfare / result.OptimalWelfare) : 1;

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
        var created = await connection.CallAsync(
            options => connection.Auctions.CreateAuctionAsync(new() { Spec = spec, RequestId = requestId }, options),
            cancel
        );
        var id = created.Auction.Id;
        try
        {
            await foreach (var e in connection.WatchAsync(id, 0, reason => say($"waiting: {reason}"), cancel))
            {
                if (e.RoundOpened is { } round)
                    opened(round, created.ExpectedRounds);
            }
        }
        catch when (cancel.IsCancellationRequested && cancelOnInterrupt && !connection.IsLocal)
        {
            try
            {
                await connection.Auctions.CancelAuctionAsync(
                    new() { AuctionId = id, Reason = "interrupted" },
                    deadline: DateTime.UtcNow.AddSeconds(2),
                    cancellationToken: CancellationToken.None
                );
            }
            catch (RpcException)
            {
                say($"auction {id} may still be running");
            }

            throw;
        }

        var auction = (
            await connection.CallAsync(
                options => connection.Auctions.GetAuctionAsync(new() { AuctionId = id }, options),
                cancel
            )
        ).Auction;
        return auction.State == V1.AuctionState.Finished
            ? auction
            : throw new FailureException(
                $"the auction {(auction.State == V1.AuctionState.Failed ? "failed" : "was cancelled")}: {auction.Reason}"
            );
    }
}
