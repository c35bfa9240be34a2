using Google.Protobuf;
using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Storage;
using Ica.Solver.Problems;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class SetAsideSaleTests : ServerTest, IDisposable
{
    private static readonly LetterBids TwoLargeAndOneSmall = new("A 30; B 20; B 5");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(V1.Mechanism.Pvm)]
    [InlineData(V1.Mechanism.Mlca)]
    [InlineData(V1.Mechanism.Joint)]
    [InlineData(V1.Mechanism.Cca)]
    [InlineData(V1.Mechanism.Offers)]
    public async Task Every_mechanism_ends_within_the_set_aside_and_audits(V1.Mechanism mechanism)
    {
        var spec = SimulatedSpec(mechanism);

        var auction = await SimulateAsync(spec);

        Assert.InRange(auction.Awards[0].Bundle.Size + auction.Awards[1].Bundle.Size, 0, 2);
        Assert.True(auction.Welfare > 0);
        (await Command.RunAsync("auction audit", await ExportAsync(auction.Id))).Succeeded();
    }

    [Fact]
    public async Task A_purchase_keeps_it_and_pays_each_supplier_at_least_its_cost()
    {
        var spec = SimulatedSpec(V1.Mechanism.Offers);
        spec.Direction = V1.Direction.Buy;
        foreach (var good in spec.Catalogue.Goods)
        {
            good.ReservePrice = 0;
            good.CeilingPrice = 100;
        }

        var auction = await SimulateAsync(spec);

        Assert.InRange(auction.Awards[0].Bundle.Size + auction.Awards[1].Bundle.Size, 1, 2);
        Assert.All(auction.Awards, award => Assert.InRange(award.Payment, award.Value, 100 * award.Bundle.Size));
        (await Command.RunAsync("auction audit", await ExportAsync(auction.Id))).Succeeded();
    }

    [Fact]
    public async Task The_standing_of_offers_counts_only_allocations_within_the_set_aside()
    {
        var spec = SimulatedSpec(V1.Mechanism.Offers);
        spec.SetAsides[0].Bidders.Add("rival-2");

        var auction = await SimulateAsync(spec);

        var welfare = new Outcome(auction.Awards).WelfareIn(spec.Catalogue.ToCore());
        var standings = auction.Rounds.Select(round => round.Standing).OfType<V1.Standing>().ToArray();
        Assert.NotEmpty(standings);
        Assert.All(standings, standing => Assert.InRange(standing.Welfare, 0, welfare + 1e-9));
        Assert.True(auction.Outcome.WelfareBound >= welfare);
    }

    [Fact]
    public async Task The_clock_raises_the_goods_that_a_group_demands_beyond_its_limit()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca);
        spec.PriceIncrement = 1;
        spec.SetAsides.Add(FirstTwoBidders(maxUnits: 1));
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);

        foreach (var bidder in Enumerable.Range(0, spec.Bidders.Count))
        {
            var demand = new V1.Answer { QueryId = 1, Demand = Bundle.Of(bidder).ToMessage() };
            await sale.SubmitAsync(
                bidder,
                new()
                {
                    Round = 1,
                    Answers = { demand },
                    Confirm = true,
                }
            );
        }

        var next = await sale.RoundAsync(0, number: 2);
        Assert.Equal([2, 2, 1, 1], next.Queries[0].Prices.Amounts.ToArray());
    }

    [Fact]
    public async Task A_member_sees_the_limit_without_names_and_cannot_bid_beyond_it()
    {
        await using var sale = await CreateSaleAsync(OneRoundSpec());
        var member = await sale.ViewAsync(0, view => view.OpenRound is not null);
        var outsider = await sale.ViewAsync(2, view => view.OpenRound is not null);
        var beyond = new V1.Submission { Round = 1, Bids = { new Report(Bundle.Of(0, 1), 50).ToMessage() } };

        var shown = await IcaAsync($"bidder show --token {sale.Tokens[0]}");

        Assert.Equal([new V1.AllocationLimit { MaxUnits = 1 }], member.SetAsides);
        Assert.DoesNotContain("rival-1", member.ToString());
        Assert.Contains("set-aside", shown.Succeeded().Output);
        Assert.Empty(outsider.SetAsides);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, beyond));
    }

    [Fact]
    public async Task A_lower_bid_wins_what_is_set_aside_and_the_audit_refuses_another_outcome()
    {
        await using var sale = await CreateSaleAsync(OneRoundSpec());
        await TwoLargeAndOneSmall.SubmitAsync(sale);
        var awards = new Transcript(await Server.EventsAsync(sale.Id)).Awards;
        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(await ExportAsync(sale.Id)));

        GiveTheSecondBidderItsBid(export);
        var audit = await Command.RunAsync("auction audit", scratch.Write("forged.json", export.ToString()));

        // Without the first bidder, the second would win B for 15 more than the third bids.
        Assert.Equal([new(Bundle.Of(0), 30, 15), Award.Nothing, new(Bundle.Of(1), 5, 0)], awards);
        Assert.Contains("rival-0, rival-1 may together win", File.ReadAllText(scratch["report.html"]));
        Assert.Contains("another bundle", audit.Error);
    }

    [Fact]
    public async Task A_solver_that_ignores_set_asides_is_found_out()
    {
        var solver = new SolverClient(OneRoundSpec().ToSale(), SolveWithoutAsync, new TimingMeter(), default);

        var refusal = await Verify.FailsAsync(StatusCode.FailedPrecondition, () =>
            solver.SettleAsync(bidder => [TwoLargeAndOneSmall.Bids[bidder]], Economy.Main, V1.PaymentRule.Vcg)
        );

        Assert.Contains("too old to keep set-asides", refusal.Status.Detail);

        static Task<V1.SolveResponse> SolveWithoutAsync(V1.SolveRequest request, CancellationToken cancel)
        {
            var asUnderstood = request.Clone();
            asUnderstood.SetAsides.Clear();
            return Task.FromResult(Solving.Run(asUnderstood, cancel));
        }
    }

    [Fact]
    public async Task The_dry_run_lists_the_set_asides_of_a_file()
    {
        var run = await DryRunAsync("{bidders: 'ann, Bob', goods: [North], max_units: 1}");

        Assert.Matches("ann, Bob together +1 +North", run.Succeeded().Output);
    }

    [Theory]
    [InlineData("{bidders: [Ann, Di], max_units: 1}", "there is no bidder named 'Di'")]
    [InlineData("{bidders: [Ann], goods: [West], max_units: 1}", "there is no good named 'West'")]
    [InlineData("{bidders: [Ann, Bob]}", "set_asides[0].max_units")]
    [InlineData("{bidders: [Ann], max_units: -1}", "set_asides[0].max_units")]
    [InlineData("{max_units: 1}", "set_asides[0].bidders")]
    public async Task A_faulty_set_aside_is_refused(string setAside, string words) =>
        (await DryRunAsync(setAside)).Refused(words);

    private static V1.SetAside FirstTwoBidders(int maxUnits) =>
        new() { Bidders = { "rival-0", "rival-1" }, MaxUnits = maxUnits };

    private static V1.AuctionSpec OneRoundSpec()
    {
        var spec = TwoLargeAndOneSmall.Spec(V1.PaymentRule.Vcg);
        spec.SetAsides.Add(FirstTwoBidders(maxUnits: 1));
        return spec;
    }

    private static V1.AuctionSpec SimulatedSpec(V1.Mechanism mechanism)
    {
        var spec = LiveSale.Spec(mechanism);
        spec.SetAsides.Add(FirstTwoBidders(maxUnits: 2));
        spec.PaymentRule = V1.PaymentRule.VcgNearestWeighted;
        foreach (var bidder in spec.Bidders)
            bidder.Simulated = new();
        if (mechanism is V1.Mechanism.Offers)
            spec.ClearInitialQueries();
        return spec;
    }

    private static void GiveTheSecondBidderItsBid(V1.AuctionExport export)
    {
        var lastEvent = export.Events[^1];
        lastEvent.Finished.Outcome.Awards[1] = new Award(Bundle.Of(1), 20, 5).ToMessage();
        lastEvent.Finished.Outcome.Awards[2] = Award.Nothing.ToMessage();

        var before = export.Chain.SkipLast(1).Aggregate(History.None, (history, link) => history.Apply(link));
        export.Chain[^1] = before.Link(lastEvent.ToByteString());
    }

    private Task<Command> DryRunAsync(string setAside)
    {
        var text = $"goods: [North, South]\nbidders: [Ann, Bob, Cy]\nset_asides:\n  - {setAside}\n";
        return IcaAsync("auction create --dry-run", scratch.Write("auction.yaml", text));
    }

    private async Task<string> ExportAsync(string id)
    {
        (await IcaAsync($"auction export {id} --out", scratch.Path)).Succeeded();
        return scratch["history.json"];
    }
}
