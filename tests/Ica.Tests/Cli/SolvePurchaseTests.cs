using System.Text.Json;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class SolvePurchaseTests : IDisposable
{
    private const string Costs = "supplier,bundle,cost\nAnn,A B,10\nBob,A,4\nCy,B,5\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("supplier,bundle,cost")]
    [InlineData("bidder,bundle,value")]
    [InlineData("Carrier,Lanes,Rate")]
    public async Task The_cheapest_cover_wins_and_is_paid_by_vcg(string header)
    {
        var result = (
            await BuyAsync(Costs.Replace("supplier,bundle,cost", header), "--payments", "vcg", "--json")
        ).Json;

        Assert.Equal(9, result.GetProperty("value").GetDouble());
        Assert.Equal([("Bob", 4, 5), ("Cy", 5, 6)], Winners(result).Select(Amounts));
    }

    [Fact]
    public async Task Core_payments_together_are_no_more_than_a_rival_asks()
    {
        var result = (await BuyAsync(Costs, "--payments", "vcg-nearest", "--json")).Json;

        Assert.Equal([("Bob", 4, 4.5m), ("Cy", 5, 5.5m)], Winners(result).Select(Amounts));
    }

    [Fact]
    public async Task A_good_that_is_cheaper_at_its_ceiling_is_left_to_get_elsewhere()
    {
        var goods = scratch.Write("goods.csv", "lane,ceiling price\nA,7\nB,4.5\n");

        var run = await BuyAsync(Costs, "--catalogue", goods, "--payments", "vcg");

        Assert.Matches(@"Supplier +Bundle +Cost +Payment\s+Bob +A +4.00 +5.50", run.Succeeded().Output);
        Assert.Contains("Left to get elsewhere, for 4.50: B.", run.Output);
        Assert.Contains("Total cost 8.50 (optimal)", run.Output);
    }

    [Theory]
    [InlineData(Costs)]
    [InlineData("bidder,bundle,cost\nAnn,A,1\n")]
    [InlineData("supplier,bundle,price\nAnn,A,1\n")]
    [InlineData("bidder,bid,bundle,cost\nAnn,1,A,7\n")]
    public async Task Costs_are_not_maximised_unasked(string table)
    {
        var run = await Command.RunAsync("solve", scratch.Write("costs.csv", table));

        run.Refused("--direction buy");
    }

    [Theory]
    [InlineData("name\nA\nB\nC\nD\n", "no supplier bids on 'D'")]
    [InlineData("name\nA\nB\nC\n", "cover every unit exactly once")]
    public async Task Goods_that_cannot_be_covered_are_refused(string goods, string reason)
    {
        const string Overlapping = "supplier,bundle,cost\nAnn,A B,10\nBob,B C,4\n";

        var run = await BuyAsync(Overlapping, "--catalogue", scratch.Write("goods.csv", goods));

        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(reason, run.Error);
    }

    [Theory]
    [InlineData("vcg")]
    [InlineData("vcg-nearest")]
    public async Task An_indispensable_supplier_is_named_and_no_payment_is_made_up(string rule)
    {
        var run = await BuyAsync($"{Costs}Di,C,3\n", "--payments", rule, "--json");

        Assert.Contains("cannot be covered without 'Di'", run.Error);
        Assert.Equal(12, run.Json.GetProperty("value").GetDouble());
        Assert.All(Winners(run.Json), won => Assert.Equal(JsonValueKind.Null, won.GetProperty("payment").ValueKind));
    }

    [Fact]
    public void A_table_of_goods_gives_an_auction_its_ceilings_wherever_the_direction_stands()
    {
        scratch.Write("lanes.csv", "name,ceiling\nA,7.5\n");
        var path = scratch.Write("auction.yaml", "goods: lanes.csv\nbidders: [Ann]\ndirection: buy\n");

        var spec = AuctionFile.Read(path, new Dialect());

        Assert.Equal(7.5, spec.Catalogue.Goods[0].CeilingPrice);
    }

    [Fact]
    public async Task Random_purchases_agree_with_brute_force()
    {
        const int Trials = 40;
        for (var seed = 0; seed < Trials; seed++)
        {
            var rng = Rng.For(seed, "purchase");
            var catalogue = RandomGoods(rng);
            await CompareAsync(catalogue, RandomTenders(catalogue, groups: 1 + seed % 2, rng));
        }
    }

    private static JsonElement[] Winners(JsonElement result) => [.. result.GetProperty("winners").EnumerateArray()];

    private static (string Supplier, decimal Cost, decimal? Payment) Amounts(JsonElement winner) =>
        (
            winner.GetProperty("bidder").GetString(),
            winner.GetProperty("value").GetDecimal(),
            winner.GetProperty("payment").Deserialize<decimal?>()
        );

    private static decimal RandomCents(Rng rng, int most) => Math.Round((decimal)rng.Uniform(0, most), decimals: 2);

    /// <summary>Half of the goods have a ceiling.</summary>
    private static Catalogue RandomGoods(Rng rng)
    {
        return new([RandomGood("A", units: 2), RandomGood("B", units: 1), RandomGood("C", units: 1)]);

        Good RandomGood(string name, int units) =>
            new(name, units) { CeilingPrice = rng.Uniform() < 0.5 ? (double)RandomCents(rng, most: 12) : null };
    }

    private static Tender[] RandomTenders(Catalogue catalogue, int groups, Rng rng)
    {
        const int Suppliers = 4;
        const int Count = 12;

        var bundles = Enumerable.Range(0, Count).Select(_ => Markets.Bundle(catalogue, rng));
        return [.. bundles.Where(bundle => !bundle.IsEmpty).Select(TenderFor)];

        Tender TenderFor(Bundle bundle, int index) =>
            new(index % Suppliers, bundle, RandomCents(rng, most: 10 * bundle.Size), index / Suppliers % groups);
    }

    private Task<Command> BuyAsync(string table, params string[] options) =>
        Command.RunAsync("solve --direction buy", [scratch.Write("bids.csv", table), .. options]);

    private async Task CompareAsync(Catalogue catalogue, Tender[] tenders)
    {
        var goods = catalogue.Goods.Select(good => $"{good.Name},{good.Units},{good.CeilingPrice}\n");
        var goodsPath = scratch.Write("goods.csv", $"name,units,ceiling_price\n{string.Concat(goods)}");
        var rows = tenders.Select(tender =>
            $"{tender.Supplier},\"{BundleText.Format(tender.Bundle, catalogue)}\",{tender.Cost},g{tender.Group}\n"
        );
        var table = $"supplier,bundle,cost,xor group\n{string.Concat(rows)}";

        var run = await BuyAsync(table, "--catalogue", goodsPath, "--payments", "vcg", "--json");

        if (Tenders.LeastCost(catalogue, tenders) is not { } least)
        {
            Assert.Contains("a ceiling_price", run.Error);
            Assert.Equal(2, run.Code);
            return;
        }

        Assert.Equal(least, run.Json.GetProperty("value").GetDecimal());
        var winners = Winners(run.Json).Select(Amounts).ToArray();
        var due = winners.Select(won => Tenders.VcgPayment(catalogue, tenders, int.Parse(won.Supplier), won.Cost));
        var expected = due.Contains(null) ? due.Select(_ => (decimal?)null) : due;
        Assert.Equal(expected, winners.Select(won => won.Payment));
    }
}
