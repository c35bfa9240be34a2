using Grpc.Core;

namespace Ica.Tests.Orchestrator;

public class SheetVersionTests
{
    [Fact]
    public async Task Of_several_batches_for_one_version_only_one_is_taken_and_can_be_repeated()
    {
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await sale.RoundAsync(bidder: 0);
        await sale.SubmitAsync(bidder: 1, LiveSale.FirstRoundAnswer(queryId: 1, value: 5));

        var outcomes = await Task.WhenAll(Enumerable.Range(0, 8).Select(value => SubmitAsync(sale, value, version: 0)));

        var taken = Array.IndexOf(outcomes, StatusCode.OK);
        Assert.Equal(outcomes.Length - 1, outcomes.Count(outcome => outcome == StatusCode.Aborted));
        Assert.Equal(StatusCode.OK, await SubmitAsync(sale, taken, version: 0));
        var round = await sale.RoundAsync(bidder: 0);
        Assert.Equal(1, round.SheetVersion);
        Assert.Equal(taken, Assert.Single(round.Answers).Value);
    }

    [Fact]
    public async Task A_strike_changes_the_version()
    {
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        var round = await sale.RoundAsync(bidder: 0);
        await SubmitAsync(sale, value: 50, version: 0);

        var strike = new V1.StrikeBidRequest
        {
            AuctionId = sale.Id,
            Bidder = "rival-0",
            Bid = new() { Bundle = round.Queries[0].Bundle, Value = 50 },
            Reason = "a slip",
        };
        await server.Client.Auctions.StrikeBidAsync(strike);

        Assert.Equal(StatusCode.Aborted, await SubmitAsync(sale, value: 5, version: 1));
        Assert.Equal(StatusCode.OK, await SubmitAsync(sale, value: 5, version: 2));
    }

    private static async Task<StatusCode> SubmitAsync(LiveSale sale, double value, int version)
    {
        var request = new V1.SubmitRequest
        {
            Submission = LiveSale.FirstRoundAnswer(queryId: 1, value),
            RequestId = $"value {value}",
            SheetVersion = version,
        };
        try
        {
            await sale.Bidders[0].Bidder.SubmitAsync(request);
            return StatusCode.OK;
        }
        catch (RpcException refusal)
        {
            return refusal.StatusCode;
        }
    }
}
