using Grpc.Core;

namespace Ica.Tests.Orchestrator;

public sealed class WithdrawalTests : ServerTest
{
    private const double Slip = 5000;

    /// <summary>A bundle that the first round does not ask the first bidder about.</summary>
    private V1.Bundle own;

    [Fact]
    public async Task What_is_withdrawn_does_not_win_and_the_audit_agrees()
    {
        using var scratch = new Scratch();
        await using var sale = await SaleWithSlipsAsync();
        var withdrawal = new V1.Submission
        {
            Round = 1,
            WithdrawnAnswers = { 1 },
            WithdrawnBids = { own },
        };

        var first = await sale.SubmitAsync(0, withdrawal, "undo");
        var repeat = await sale.SubmitAsync(0, withdrawal, "undo");
        await sale.ConfirmAsync(0, round: 1);
        var awards = await sale.BidAllAsync();
        var exported = await IcaAsync($"auction export {sale.Id} --out", scratch["sale"]);
        var audit = await Command.RunAsync("auction audit", scratch["sale/history.json"], "--receipt", first.Receipt);

        Assert.Equal(first, repeat);
        Assert.Equal(withdrawal, first.Submission);
        Assert.All(awards, award => Assert.True(award.Value < Slip));
        exported.Succeeded();
        audit.Succeeded();
        Assert.Contains("withdrew 1 answers and 1 bids", File.ReadAllText(scratch["sale/report.html"]));
    }

    [Theory]
    [InlineData("'withdrawnAnswers': [1, 2]", "withdrawn_answers[1]: you have no answer to query 2")]
    [InlineData("'withdrawnAnswers': [1, 1]", "an answer is withdrawn twice")]
    [InlineData("'withdrawnAnswers': [1], 'answers': [{'queryId': 1, 'value': 1}]", "both answered and withdrawn")]
    [InlineData("'withdrawnBids': [OWN, {}]", "withdrawn_bids[1]: you have no bid on this bundle")]
    [InlineData("'withdrawnBids': [OWN, OWN]", "a bid is withdrawn twice")]
    [InlineData("'withdrawnBids': [OWN], 'bids': [{'bundle': OWN, 'value': 1}]", "both bid on and withdrawn")]
    [InlineData("'withdrawnBids': [ASKED]", "is the bundle of query 1; withdraw the answer instead")]
    [InlineData("'withdrawnBids': [{'goods': [99]}]", "withdrawn_bids[0]")]
    public async Task A_bad_withdrawal_is_refused_with_its_whole_batch(string fields, string words)
    {
        await using var sale = await SaleWithSlipsAsync();
        var before = await sale.RoundAsync(0);
        var filledIn = fields.Replace("OWN", $"{own}").Replace("ASKED", $"{before.Queries[0].Bundle}");
        var batch = V1.Submission.Parser.ParseJson($"{{'round': 1, {filledIn}}}".Replace('\'', '"'));

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, batch));

        Assert.Contains(words, refusal.Status.Detail);
        Assert.Equal(before, await sale.RoundAsync(0));
    }

    [Fact]
    public async Task A_bid_from_a_closed_round_stays_binding()
    {
        await using var sale = await SaleWithSlipsAsync();
        await sale.ConfirmAsync(0, round: 1);
        await sale.ConfirmAsync(1, round: 1);
        await sale.RoundAsync(0, number: 2);
        var late = new V1.Submission { Round = 1, WithdrawnAnswers = { 1 } };
        var binding = new V1.Submission { Round = 2, WithdrawnBids = { own } };

        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => sale.SubmitAsync(0, late));
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, binding));

        Assert.Contains("from a closed round, and stays binding", refusal.Status.Detail);
    }

    [Fact]
    public async Task A_withdrawal_cannot_leave_a_supplementary_bid_above_its_cap()
    {
        var demanded = Bundle.Of(0).ToMessage();
        var other = Bundle.Of(1).ToMessage();
        await using var sale = await CreateSaleAsync(LiveSale.Spec(V1.Mechanism.Cca, bidders: 2));
        await sale.RoundAsync(0);
        var demand = new V1.Answer { QueryId = 1, Demand = demanded };
        await sale.SubmitAsync(
            0,
            new()
            {
                Round = 1,
                Answers = { demand },
                Confirm = true,
            }
        );
        await sale.ConfirmAsync(1, round: 1);
        await sale.RoundAsync(0, number: 2);
        await sale.SubmitAsync(0, new() { Round = 2, Bids = { Bid(demanded, 10), Bid(other, 9) } });

        var onlyTheRaise = new V1.Submission { Round = 2, WithdrawnBids = { demanded } };
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, onlyTheRaise));
        await sale.SubmitAsync(0, new() { Round = 2, WithdrawnBids = { demanded, other } });
        var awards = await sale.BidAllAsync();

        Assert.Contains("after the withdrawal, a bid of 9 is above its cap of 1", refusal.Status.Detail);
        Assert.Equal(new Award(Bundle.Of(0), Value: 1, Payment: 1), awards[0].ToCore());
    }

    private static V1.Report Bid(V1.Bundle bundle, double value) => new() { Bundle = bundle, Value = value };

    /// <summary>The first bidder has answered query 1, and bid on a bundle of its own, far above any value.</summary>
    private async Task<LiveSale> SaleWithSlipsAsync()
    {
        var sale = await CreateSaleAsync(LiveSale.Spec(bidders: 2));
        var round = await sale.RoundAsync(0);
        var singleLots = Enumerable.Range(0, 4).Select(lot => Bundle.Of(lot).ToMessage());
        own = singleLots.Except(round.Queries.Select(query => query.Bundle)).First();

        var slips = LiveSale.FirstRoundAnswer(queryId: 1, Slip);
        slips.Bids.Add(Bid(own, Slip));
        await sale.SubmitAsync(0, slips);
        return sale;
    }
}
