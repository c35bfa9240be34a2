using Google.Protobuf;
using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class DepositTests : ServerTest, IDisposable
{
    private const double Deposit = 3;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(V1.Mechanism.Pvm, "{'queryId': 1, 'value': 3}", "{'queryId': 1, 'value': 3.01}")]
    [InlineData(
        V1.Mechanism.Cca,
        "{'queryId': 1, 'demand': {'goods': [0, 1, 2]}}",
        "{'queryId': 1, 'demand': {'goods': [0, 1, 2, 3]}}"
    )]
    [InlineData(
        V1.Mechanism.Offers,
        "{'queryId': 1, 'choice': {'bundle': {'goods': [1]}, 'value': 3}}",
        "{'queryId': 1, 'choice': {'bundle': {'goods': [1]}, 'value': 3.01}}"
    )]
    public async Task A_bid_may_reach_the_deposit_and_a_history_with_more_fails_the_audit(
        V1.Mechanism mechanism,
        string allowed,
        string tooHigh
    )
    {
        var spec = SpecOf(mechanism);
        spec.Bidders[0].Deposit = Deposit;
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, Batch(tooHigh)));
        await sale.SubmitAsync(0, Batch(allowed));
        var events = await HistoryAsync(sale.Id);
        var honest = await AuditAsync(events);
        events[^1].ReportsReceived.Submission = Batch(tooHigh);
        var forged = await AuditAsync(events);

        Assert.Contains("above your deposit of 3", refusal.Status.Detail);
        honest.Succeeded();
        Assert.Equal(1, forged.Code);
        Assert.Matches("event 3, from 'rival-0', breaks the rules: .* deposit of 3", forged.Error);
    }

    [Theory]
    [InlineData("{'queryId': 99, 'value': 1}", "not one of your queries")]
    [InlineData("{'queryId': 1, 'value': 1.005}", "whole multiple")]
    [InlineData("{'queryId': 1, 'value': -1}", "must be a number from 0")]
    public async Task A_history_that_breaks_another_rule_fails_the_audit(string answer, string fault)
    {
        await using var sale = await CreateSaleAsync(SpecOf(V1.Mechanism.Pvm));
        await sale.RoundAsync(0);
        await sale.SubmitAsync(0, LiveSale.FirstRoundAnswer(queryId: 1, value: 1));
        var events = await HistoryAsync(sale.Id);

        events[^1].ReportsReceived.Submission = Batch(answer);

        Assert.Contains(fault, (await AuditAsync(events)).Error);
    }

    [Theory]
    [InlineData(V1.Mechanism.Mlca)]
    [InlineData(V1.Mechanism.Cca)]
    [InlineData(V1.Mechanism.Offers)]
    public async Task Simulated_bidders_stay_within_their_deposits(V1.Mechanism mechanism)
    {
        var spec = SpecOf(mechanism);
        spec.SupplementaryBids = V1.SupplementaryBids.ProfitMax;
        foreach (var bidder in spec.Bidders)
            bidder.Simulated = new();
        var unbounded = await Server.RunAsync(spec);
        var deposit = Math.Floor(new Transcript(unbounded).Awards.Max(award => award.Value) / 2);
        foreach (var bidder in spec.Bidders)
            bidder.Deposit = deposit;

        var bounded = await Server.RunAsync(spec);
        unbounded[0].Created.Spec = bounded[0].Created.Spec;

        Assert.InRange(new Transcript(bounded).Awards.Max(award => award.Value), deposit / 2, deposit);
        (await AuditAsync(bounded)).Succeeded();
        Assert.Contains($"deposit of {deposit}", (await AuditAsync(unbounded)).Error);
    }

    [Theory]
    [InlineData("goods: [a]", "0", "must be above 0")]
    [InlineData("goods: [a]", "-5", "deposit")]
    [InlineData("goods: [a]", "0.0051", "whole multiple")]
    [InlineData("direction: buy\ngoods: [{name: a, ceiling_price: 9}]", "5", "is for sales")]
    public async Task A_deposit_that_cannot_work_is_refused(string goods, string deposit, string words)
    {
        var file = scratch.Write("sale.yaml", $"{goods}\nbidders: [{{name: x, deposit: {deposit}}}, y]\n");

        (await IcaAsync("auction create", file)).Refused(words);
    }

    public void Dispose() => scratch.Dispose();

    private static V1.AuctionSpec SpecOf(V1.Mechanism mechanism) =>
        mechanism == V1.Mechanism.Offers ? OfferSales.Spec(bidders: 2) : LiveSale.Spec(mechanism, bidders: 2);

    private static V1.Submission Batch(string answer) =>
        new() { Round = 1, Answers = { V1.Answer.Parser.ParseJson(answer.Replace('\'', '"')) } };

    private async Task<V1.Event[]> HistoryAsync(string id)
    {
        (await IcaAsync($"auction export {id} --out", scratch["export"])).Succeeded();
        return [.. V1.AuctionExport.Parser.ParseJson(File.ReadAllText(scratch["export/history.json"])).Events];
    }

    /// <summary>Chains the events anew, as a forger would.</summary>
    private Task<Command> AuditAsync(V1.Event[] events)
    {
        var export = new V1.AuctionExport { FormatVersion = 1, Events = { events } };
        var history = History.None;
        foreach (var entry in events)
        {
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        return Command.RunAsync("auction audit", scratch.Write("audited.json", export.ToString()));
    }
}
