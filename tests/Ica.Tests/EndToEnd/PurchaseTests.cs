using Grpc.Core;
using Ica.Files;

namespace Ica.Tests.EndToEnd;

/// <summary>Whole purchases by offers, as suppliers and the buyer see them.</summary>
public sealed class PurchaseTests : ServerTest, IDisposable
{
    private const int Suppliers = 3;

    /// <summary>Every supplier's cost on the last lane is above its ceiling.</summary>
    private static readonly Catalogue Lanes = new([
        new Good("Out", 2) { CeilingPrice = 100.1 },
        new Good("Back") { CeilingPrice = 80.7 },
        new Good("Coast") { CeilingPrice = 120.3 },
        new Good("Island") { CeilingPrice = 10.2 },
    ]);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_purchase_has_the_least_cost_pays_by_vcg_and_audits()
    {
        await using var sale = await CreateSaleAsync(Spec());

        await Task.WhenAll(Enumerable.Range(0, Suppliers).Select(supplier => PlayAsync(sale, supplier)));

        var auction = new Transcript(await Server.EventsAsync(sale.Id));
        Tender[] stated = [.. auction.Bidders.SelectMany(supplier => TendersOf(auction, supplier))];
        Assert.All(stated, tender => Assert.Equal(TrueCost(tender.Supplier, tender.Bundle), tender.Cost));

        var elsewhere = Tenders.CostElsewhere(Lanes, auction.Awards.Select(award => award.Bundle));
        var total = elsewhere + auction.Awards.Sum(award => (decimal)award.Value);
        Assert.Equal(Tenders.LeastCost(Lanes, stated), total);
        Assert.Equal(Tenders.LeastCost(Lanes, AllTrueTenders()), total);
        foreach (var (supplier, award) in auction.Awards.Index())
        {
            Assert.Equal((double)Tenders.VcgPayment(Lanes, stated, supplier, (decimal)award.Value), award.Payment);
            Assert.Equal(award, (await sale.ViewAsync(supplier, _ => true)).Award.ToCore());
        }

        var offers = auction.QueryLists.SelectMany(list => list.Queries).Where(query => query.Offer is not null);
        Assert.All(offers.SelectMany(query => query.Offer.Prices.Amounts), price => Assert.True(price >= 0));
        await AssertExportSpeaksOfCostsAndAuditsAsync(sale.Id);
    }

    [Fact]
    public async Task The_lowest_cost_binds_and_one_above_the_ceiling_cannot_win()
    {
        await using var sale = await CreateSaleAsync(Spec(suppliers: 1));
        await sale.RoundAsync(0);

        var dear = await BidderAsync(sale, "bid --bundle Coast --cost 5000");
        (await BidderAsync(sale, "answer --query 1 --bundle Back --cost 60.0001")).Succeeded();
        await sale.ConfirmAsync(0, round: 1);
        await sale.RoundAsync(0, number: 2);
        var raised = await BidderAsync(sale, "bid --bundle Back --cost 61");
        (await BidderAsync(sale, "bid --bundle Back --cost 59.9")).Succeeded();
        await sale.PlayAsync(0, view => sale.ConfirmAsync(0, view.OpenRound.Round));

        Assert.Contains("above the ceiling of 120.30, so it cannot win", dear.Succeeded().Error);
        raised.Refused("the cost cannot go above your binding bid of 60.01");
        var end = await sale.ViewAsync(0, _ => true);
        Assert.Equal([59.9, 5000], end.Reports.Select(bid => bid.Value).Order());
        Assert.Contains("You win Back, and are paid 80.70.", (await BidderAsync(sale, "show")).Output);
    }

    [Fact]
    public async Task A_sheet_asks_for_costs_and_takes_them_back_unchanged()
    {
        await using var sale = await CreateSaleAsync(Spec());
        await sale.RoundAsync(0);
        var filled = scratch.Write("filled.csv", "query,bundle,cost\n1,\"Out, Back\",150.35\n");

        (await BidderAsync(sale, "import", filled)).Succeeded();
        (await BidderAsync(sale, "export", scratch["sheet.csv"])).Succeeded();
        var again = await BidderAsync(sale, "import", scratch["sheet.csv"]);
        var shown = await BidderAsync(sale, "show");

        Assert.Contains("Nothing changed.", again.Succeeded().Output);
        Assert.Contains("You supply Out, Back, at a cost of 150.35.", shown.Output);
        Assert.DoesNotMatch("value|worth", shown.Output + File.ReadAllText(scratch["sheet.csv"]));
    }

    [Fact]
    public async Task A_query_about_one_bundle_is_answered_with_a_cost()
    {
        var spec = Spec(suppliers: 2);
        spec.Queries = 1;
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);

        (await BidderAsync(sale, "answer --cost 300.1")).Succeeded();
        (await BidderAsync(sale, "export", scratch["sheet.csv"])).Succeeded();
        await sale.SubmitAsync(1, LiveSale.FirstRoundAnswer(queryId: 1, value: 350.3));
        await Task.WhenAll(sale.ConfirmAsync(0, round: 1), sale.ConfirmAsync(1, round: 1));

        var end = await sale.ViewAsync(0, view => view.Award is not null);
        Assert.Equal((300.1, 350.3), (end.Award.Value, end.Award.Payment));
        Assert.Matches(@"bundle,cost\s+.*,300\.1\s", File.ReadAllText(scratch["sheet.csv"]));
    }

    [Fact]
    public async Task A_repeated_batch_gets_its_first_receipt()
    {
        await using var sale = await CreateSaleAsync(Spec());
        var submission = TrueSubmission(0, await sale.RoundAsync(0));

        var first = await sale.SubmitAsync(0, submission, "once");
        var second = await sale.SubmitAsync(0, submission, "once");

        Assert.Equal(first, second);
        Assert.Equal(submission.Answers, first.Submission.Answers);
    }

    [Fact]
    public async Task The_freight_example_runs_among_simulated_suppliers()
    {
        var spec = AuctionFile.Read(Repository.File("examples/freight.yaml"), new Dialect());
        spec.Bidders[0].Simulated = new();
        spec.Seed = 1;

        var auction = await SimulateAsync(spec);

        var ceilings = spec.Catalogue.ToCore().Ceilings;
        Assert.Contains(auction.Awards, award => !award.Bundle.IsEmpty);
        foreach (var award in auction.Awards)
            Assert.InRange(award.Payment, award.Value, ceilings.PriceOf(award.Bundle).ToDouble());
    }

    [Theory]
    [InlineData("direction: buy\nmechanism: cca", "ceiling_price: 5", "cca cannot buy; use offers")]
    [InlineData("direction: buy\nmechanism: joint", "ceiling_price: 5", "joint cannot buy; use offers")]
    [InlineData("direction: buy", "units: 1", "what one unit of 'A' costs you elsewhere")]
    [InlineData("direction: buy", "reserve_price: 5", "a purchase has a ceiling_price instead")]
    [InlineData("direction: buy", "ceiling_price: 5.001", "must be a whole multiple")]
    [InlineData("direction: buy", "units: 9, ceiling_price: 1e13", "raise currency_unit")]
    [InlineData("direction: buy\ncurrency_unit: 0", "ceiling_price: 5", "must be above 0 in a purchase")]
    [InlineData("direction: buy\ndomain: gsvm", "ceiling_price: 5", "cannot be bought")]
    [InlineData("name: No direction", "ceiling_price: 5", "set direction to buy")]
    public async Task What_cannot_be_bought_is_refused(string settings, string good, string reason)
    {
        var path = scratch.Write("auction.yaml", $"{settings}\ngoods: [{{name: A, {good}}}]\nbidders: [Ann, Bob]\n");
        var spec = AuctionFile.Read(path, new Dialect());

        var refusal = await Assert.ThrowsAsync<RpcException>(() => Server.CreateAsync(spec));

        Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
        Assert.Contains(reason, refusal.Status.Detail);
    }

    private static V1.AuctionSpec Spec(int suppliers = Suppliers) =>
        new()
        {
            Direction = V1.Direction.Buy,
            Catalogue = Lanes.ToMessage(),
            Bidders = { Enumerable.Range(0, suppliers).Select(number => new V1.Bidder { Name = $"Carrier {number}" }) },
            Seed = LiveSale.Seed,
            Rounds = 10,
        };

    /// <summary>Each supplier is cheapest on another lane, has a fixed cost, and saves on a round trip.</summary>
    private static decimal TrueCost(int supplier, Bundle bundle)
    {
        const decimal FixedCost = 12.1m;
        const decimal RoundTripSaving = 25.3m;
        decimal[][] laneCosts =
        [
            [70.1m, 75.2m, 118.3m, 40],
            [88.4m, 50.5m, 110.6m, 40],
            [95.7m, 79.8m, 80.9m, 40],
        ];

        if (bundle.IsEmpty)
            return 0;

        var saving = Math.Min(bundle[0], bundle[1]) * RoundTripSaving;
        return FixedCost + bundle.Lots.Sum(lot => lot.Count * laneCosts[supplier][lot.Good]) - saving;
    }

    private static IEnumerable<Tender> AllTrueTenders() =>
        from supplier in Enumerable.Range(0, Suppliers)
        from bundle in Markets.AllBundles(Lanes)
        select new Tender(supplier, bundle, TrueCost(supplier, bundle));

    private static IEnumerable<Tender> TendersOf(Transcript auction, int supplier)
    {
        var queries = auction.Queries(supplier).ToDictionary(query => query.Id);
        foreach (var answer in auction.Submissions(supplier).SelectMany(sent => sent.Answers))
        {
            var bundle = answer.Choice?.Bundle ?? queries[answer.QueryId].Bundle;
            yield return new Tender(supplier, bundle.ToCore(), (decimal)(answer.Choice?.Value ?? answer.Value));
        }
    }

    private static Task PlayAsync(LiveSale sale, int supplier) =>
        sale.PlayAsync(supplier, view => sale.SubmitAsync(supplier, TrueSubmission(supplier, view.OpenRound)));

    private static V1.Submission TrueSubmission(int supplier, V1.OpenRound round) =>
        new()
        {
            Round = round.Round,
            Answers = { round.Queries.Select(query => TrueAnswer(supplier, query)) },
            Confirm = true,
        };

    private static V1.Answer TrueAnswer(int supplier, V1.Query query)
    {
        if (query.Offer is not { } offer)
            return new V1.Answer { QueryId = query.Id, Value = Cost(query.Bundle.ToCore()) };

        var available = Markets.AllBundles(Lanes).Where(bundle => bundle.FitsIn(offer.Available.ToCore()));
        var best = available.MaxBy(bundle => bundle.Cost([.. offer.Prices.Amounts]) - Cost(bundle));
        return new V1.Answer { QueryId = query.Id, Choice = new Report(best, Cost(best)).ToMessage() };

        double Cost(Bundle bundle) => (double)TrueCost(supplier, bundle);
    }

    private Task<Command> BidderAsync(LiveSale sale, string words, params string[] more) =>
        IcaAsync($"bidder {words}", [.. more, "--token", sale.Tokens[0]]);

    private async Task AssertExportSpeaksOfCostsAndAuditsAsync(string id)
    {
        (await IcaAsync($"auction export {id} --out", scratch.Path)).Succeeded();
        var shown = await IcaAsync($"auction show {id}");
        var watched = await IcaAsync($"auction watch {id}");
        var audit = await Command.RunAsync("auction audit", scratch["history.json"]);

        Assert.Contains("the savings bound follow from the reports", audit.Succeeded().Output);
        Assert.Contains("Left to get elsewhere, for 10.20: Island.", shown.Output);
        Assert.Contains("Payments to suppliers", File.ReadAllText(scratch["report.html"]));
        Assert.Contains("supplier,bundle,cost,payment", File.ReadAllText(scratch["outcome.csv"]));
        Assert.Contains("Island,1,10.2", File.ReadAllText(scratch["elsewhere.csv"]));
        Assert.DoesNotMatch("(?i)welfare|revenue|reserve", shown.Output + watched.Output);
    }
}
