using Ica.Core.Tables;
using Ica.Valuation;
using Ica.Valuation.Worlds;

namespace Ica.Tests.Valuation;

public sealed class MarketDomainTests : IDisposable
{
    private const string Goods = "name,units,reserve_price\nnorth,1,10\nsouth,1,1\n";
    private const string Bids = "bidder,bundle,value\nAda,north,12\nBob,south,6\nAda,south,9\n";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(V1.Domain.Jobs, 0, 3)]
    [InlineData(V1.Domain.Routes, 0, 2)]
    [InlineData(V1.Domain.Lanes, 0, 2)]
    [InlineData(V1.Domain.Regions, 9, 3)]
    [InlineData(V1.Domain.Additive, 5, 3)]
    public async Task Optima_and_payments_match_brute_force_on_one_worker(V1.Domain domain, int size, int bidders)
    {
        await using var server = await TestServer.StartAsync(settings => settings with { Workers = 1 });
        var instance = new V1.Instance
        {
            Domain = domain,
            Seed = 4,
            Size = size,
        };
        instance.BidderCounts["default"] = bidders;
        var world = Instances.Draw(instance);
        Report[][] bids = [.. world.Bidders.Select(bidder => BidsOf(bidder, world.Catalogue))];

        var optimum = await server.Client.Valuation.GetOptimumAsync(new() { Instance = instance, WithPayments = true });

        var welfare = BestWelfare(bids, world.Catalogue.Units);
        Assert.Equal(welfare, optimum.Welfare, 1e-6);
        foreach (var (bidder, award) in optimum.Awards.Index())
        {
            var without = BestWelfare([.. bids.Where((_, i) => i != bidder)], world.Catalogue.Units);
            Assert.Equal(without - (welfare - award.Value), award.Payment, 1e-6);
        }
    }

    [Fact]
    public void Additive_demands_are_the_best_bundles_in_order()
    {
        var world = Instances.Draw(new() { Domain = V1.Domain.Additive, Size = 8 });
        double[] prices = [.. Enumerable.Repeat(30.0, 8)];
        var ranked = BidsOf(world.Bidders[0], world.Catalogue).OrderBy(bid => bid.Bundle.Cost(prices) - bid.Value);

        var best = world.Demand(0, Shelf.Of(prices, world.Catalogue.Units), count: 20);

        Assert.Equal(ranked.Take(20).Select(bid => bid.Bundle), best);
    }

    [Fact]
    public void Made_up_bidders_choose_from_a_catalogue_too_large_for_tables()
    {
        var catalogue = Catalogue.Of(Enumerable.Repeat(3, 30));
        var world = Instances.Draw(new() { Domain = V1.Domain.Custom, Catalogue = catalogue.ToMessage() });
        int[] available = [.. catalogue.Units.Select((units, good) => good % 6 == 0 ? units : 0)];
        double[] prices = [.. catalogue.Units.Select(_ => 130.0)];
        var space = new BundleSpace(available);

        var choice = world.Demand(0, Shelf.Of(prices, available), count: 1)[0];

        Assert.False(choice.IsEmpty);
        Assert.Equal(Enumerable.Range(0, space.Size).Select(space.BundleAt).MaxBy(Profit), choice);

        double Profit(Bundle bundle) => world.Bidders[0].Value(bundle.ToCounts(30)) - bundle.Cost(prices);
    }

    [Fact]
    public async Task A_bid_file_gives_the_true_values_net_of_reserve_prices()
    {
        string[] files = [scratch.Write("bids.csv", Bids), "--catalogue", scratch.Write("goods.csv", Goods)];

        var run = await Command.RunAsync("run --mechanism cca --supplementary profit-max --values", files);

        // Ada with the south alone gives 9 - 1, which beats 12 - 10 + 6 - 1.
        Assert.Contains("welfare 8.00 of 8.00", run.Succeeded().Output);
        Assert.Matches(@"Ada +south", run.Output);
    }

    [Fact]
    public async Task An_experiment_finds_its_values_beside_its_file()
    {
        scratch.Write("bids.csv", Bids);
        scratch.Write("goods.csv", Goods);
        const string Text = "seeds: 1\nvalues: {file: bids.csv, catalogue: goods.csv}\nsettings: {mechanism: cca}";

        var run = await Command.RunAsync("experiment run", scratch.Write("e.yaml", Text), "--out", scratch["out"]);

        run.Succeeded();
        Assert.Matches("\"optimalWelfare\": ?8\\b", File.ReadAllText(scratch["out/results.json"]));
    }

    public void Dispose() => scratch.Dispose();

    private static Report[] BidsOf(TrueBidder bidder, Catalogue catalogue)
    {
        if (bidder is ListBidder list)
            return list.Bids;

        var space = new BundleSpace(catalogue.Units);
        var all = Enumerable.Range(0, space.Size).Select(space.CountsAt);
        return [.. all.Select(counts => new Report(Bundle.FromCounts(counts), bidder.Value(counts)))];
    }

    private static double BestWelfare(Report[][] bids, int[] left)
    {
        if (bids.Length == 0)
            return 0;

        var others = bids[1..];
        var best = BestWelfare(others, left);
        foreach (var bid in bids[0].Where(bid => bid.Bundle.FitsIn(left)))
        {
            bid.Bundle.AddTo(left, times: -1);
            best = Math.Max(best, bid.Value + BestWelfare(others, left));
            bid.Bundle.AddTo(left, times: 1);
        }

        return best;
    }
}
