using Grpc.Core;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

/// <summary>One bidder's calls to the server.</summary>
internal sealed class BidderClient(Connection connection, Terminal terminal, ReceiptFolder? receipts = null)
    : IAsyncDisposable
{
    public static BidderClient Connect(ServerOptions server, Terminal terminal, ReceiptFolder? receipts = null)
    {
        Require.That(!string.IsNullOrEmpty(server.Key), "--token", "is required, or ICA_TOKEN");
        receipts?.Prepare();
        return new BidderClient(server.Connect(), terminal, receipts);
    }

    public async Task<V1.BidderView> GetViewAsync(CancellationToken cancel)
    {
        var response = await connection.CallAsync(options => connection.Bidder.GetViewAsync(new(), options), cancel);
        return response.View;
    }

    /// <summary>Waits until a later round needs the bidder, or the auction ends.</summary>
    public async Task<V1.BidderView> WaitForTurnAsync(int afterRound, CancellationToken cancel)
    {
        var views = connection.WatchViewAsync(cancel);
        return await views.FirstAsync(view => view.HasEnded() || view.NeedsBidderAfter(afterRound), cancel);
    }

    /// <summary>Null if the server is too old to check a batch.</summary>
    public async Task<V1.SubmissionCheck?> CheckAsync(V1.Submission submission, CancellationToken cancel)
    {
        var request = new V1.CheckSubmissionRequest { Submission = submission };
        try
        {
            var response = await connection.CallAsync(
                options => connection.Bidder.CheckSubmissionAsync(request, options),
                cancel
            );
            return response.Check;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.Unimplemented)
        {
            return null;
        }
    }

    /// <summary>Submits, and prints the receipt. Gives the batch as it was recorded.</summary>
    public async Task<V1.Submission> SubmitAsync(V1.Submission submission, V1.OpenRound round, CancellationToken cancel)
    {
        Require.That(
            round.TakesWithdrawals || submission.Withdrawals() == 0,
            "",
            "this server is too old to take withdrawals, so nothing was sent; give a lower amount instead"
        );

        var request = new V1.SubmitRequest { Submission = submission, RequestId = Guid.NewGuid().ToString() };
        var response = await connection.CallAsync(options => connection.Bidder.SubmitAsync(request, options), cancel);

        var recorded = response.Submission;
        terminal.Line(AuctionText.Acknowledgement(response));
        receipts?.Keep(response);

        // During an upgrade, an older replica than the one that gave the view may take the call.
        if (recorded.Withdrawals() != submission.Withdrawals())
            throw new FailureException("the server ignored the withdrawals, so those bids still stand");
        return recorded;
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
