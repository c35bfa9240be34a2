namespace Ica.Cli.Commands.Bidders;

/// <summary>One bidder's calls to the server.</summary>
internal sealed class BidderClient(Connection connection, Terminal terminal) : IAsyncDisposable
{
    public static BidderClient Connect(ServerOptions server, Terminal terminal)
    {
        Require.That(!string.IsNullOrEmpty(server.Key), "--token", "is required, or ICA_TOKEN");
        return new BidderClient(server.Connect(), terminal);
    }

    public async Task<V1.BidderView> GetViewAsync(CancellationToken cancel)
    {
        var response = await connection.CallAsync(options => connection.Bidder.GetViewAsync(new(), options), cancel);
        return response.View;
    }

    /// <summary>Waits until a later round needs the bidder, or the auction ends.</summary>
    public async Task<V1.BidderView> WaitForTurnAsync(int afterRound, CancellationToken cancel)
    {
        var updates = connection.StreamAsync(options => connection.Bidder.WatchView(new(), options), cancel);
        var views = updates.Select(update => update.View);
        return await views.FirstAsync(view => view.HasEnded() || view.NeedsBidderAfter(afterRound), cancel);
    }

    /// <summary>Submits, and prints the receipt.</summary>
    public async Task SubmitAsync(V1.Submission submission, CancellationToken cancel)
    {
        var request = new V1.SubmitRequest { Submission = submission, RequestId = Guid.NewGuid().ToString() };
        var response = await connection.CallAsync(options => connection.Bidder.SubmitAsync(request, options), cancel);

        var recorded = $"{submission.Answers.Count} answers and {submission.Bids.Count} bids";
        var confirmation = submission.Confirm ? ", confirmed" : "";
        terminal.Line($"Round {submission.Round}: recorded {recorded}{confirmation}. Receipt {response.Receipt}");
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();
}
