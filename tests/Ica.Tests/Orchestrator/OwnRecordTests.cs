using Grpc.Core;
using Ica.Contracts.Signatures;

namespace Ica.Tests.Orchestrator;

/// <summary>What a bidder can read back of its own part in a sale.</summary>
public sealed class OwnRecordTests : IAsyncLifetime
{
    private TestServer server;
    private LiveSale sale;

    private V1.BidderService.BidderServiceClient Own => sale.Bidders[0].Bidder;

    public async Task InitializeAsync()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2);
        spec.Signed = true;
        server = await TestServer.StartAsync();
        sale = await LiveSale.CreateAsync(server.Client, server.Address, spec);
        await sale.RoundAsync(bidder: 0);
    }

    public async Task DisposeAsync()
    {
        await sale.DisposeAsync();
        await server.DisposeAsync();
    }

    [Fact]
    public async Task Pages_hold_each_own_submission_once_and_count_no_rivals()
    {
        List<V1.SubmitResponse> sent = [];
        foreach (var value in Enumerable.Range(10, 3))
        {
            sent.Insert(0, await sale.SubmitAsync(bidder: 0, LiveSale.FirstRoundAnswer(queryId: 1, value)));
            await sale.SubmitAsync(bidder: 1, LiveSale.FirstRoundAnswer(queryId: 1, value));
        }

        await server.RestartAsync();
        await sale.RoundAsync(bidder: 0);
        var first = await Own.ListSubmissionsAsync(new() { PageSize = 2 });
        await sale.ConfirmAsync(bidder: 0, round: 1);
        var second = await Own.ListSubmissionsAsync(new() { PageSize = 2, PageToken = first.NextPageToken });

        var listed = first.Submissions.Concat(second.Submissions).Select(entry => entry.Receipt);
        Assert.Equal(
            sent.Select(reply => (reply.Receipt, reply.Time, reply.Submission)),
            listed.Select(receipt => (receipt.EventHash, receipt.Time, receipt.Submission))
        );
        Assert.Equal(("1", ""), (first.NextPageToken, second.NextPageToken));
    }

    [Fact]
    public async Task A_receipt_is_given_again_to_its_bidder_alone_even_after_a_cancellation()
    {
        var sent = await sale.SubmitAsync(bidder: 0, LiveSale.FirstRoundAnswer(queryId: 1, value: 12));
        await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = sale.Id });

        var own = await Own.ListSubmissionsAsync(new() { Receipt = sent.Receipt });
        var rivals = await sale.Bidders[1].Bidder.ListSubmissionsAsync(new() { Receipt = sent.Receipt });

        var again = SignedFile.Verify(Assert.Single(own.Submissions).SignedReceipt);
        Assert.Equal(SignedFile.Verify(sent.SignedReceipt).Statement, again.Statement);
        Assert.Empty(rivals.Submissions);
    }

    [Fact]
    public async Task A_closed_round_keeps_its_queries_answers_and_submissions()
    {
        await sale.AnswerRoundAsync(bidder: 0, round: 1);
        var asShown = await sale.RoundAsync(bidder: 0);
        await sale.AnswerRoundAsync(bidder: 1, round: 1);
        await sale.AnswerRoundAsync(bidder: 0, round: 2);

        var record = await Own.GetRoundAsync(new() { Round = 1 });
        var sent = await Own.ListSubmissionsAsync(new() { Round = 1 });

        Assert.Equal(asShown.Queries, record.Queries);
        Assert.Equal(asShown.Answers, record.Answers);
        Assert.Equal(asShown.Answers, Assert.Single(sent.Submissions).Receipt.Submission.Answers);
        await Verify.FailsAsync(StatusCode.NotFound, () => Own.GetRoundAsync(new() { Round = 3 }).ResponseAsync);
    }
}
