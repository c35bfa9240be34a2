using Ica.Files;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class ActivityRuleTests : ClockSaleTest
{
    private const string FileWithPoints = """
        goods: goods.csv
        mechanism: cca
        activity_rule: eligibility-points
        supplementary_cap: both
        bidders: [{ name: Aurora, eligibility: 7 }, Borealis]
        """;

    [Fact]
    public async Task Eligibility_falls_to_the_points_of_each_demand()
    {
        var spec = Spec(V1.ActivityRule.EligibilityPoints);
        spec.Bidders[0].Eligibility = 5;
        foreach (var (position, good) in spec.Catalogue.Goods.Index())
            good.EligibilityPoints = position + 1;
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);

        Assert.Contains("eligibility of 6, but yours is 5", await RefusalOfAsync(sale, Demand(1, "ABC")));
        await PlayAsync(sale, 1, "AB", "ABC");
        Assert.Contains("Your eligibility is 3 points", await ShownToFirstAsync(sale));
        Assert.Contains(
            "yours is 3, the points of your demand in round 1",
            await RefusalOfAsync(sale, Demand(2, "AC"))
        );
        await PlayAsync(sale, 2, "C", "C");
        await PlayAsync(sale, 3, first: null, "C");

        var supplementary = await sale.ViewAsync(0, view => view.OpenRound is { Supplementary: true });
        Assert.Equal(5, supplementary.Activity.Eligibility);
        Assert.Contains("your first eligibility was 5", await RefusalOfAsync(sale, Bids(4, ("ABC", 1))));
    }

    [Theory]
    [InlineData(V1.ActivityRule.EligibilityPoints, "but yours is 0")]
    [InlineData(V1.ActivityRule.RevealedPreference, "in round 1, this demand cost 10 more than your choice")]
    public async Task A_missed_round_counts_as_demanding_nothing(V1.ActivityRule rule, string words)
    {
        var spec = Spec(rule);
        spec.Bidders.Add(new V1.Bidder { Name = "third" });
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(2);
        await sale.SubmitAsync(2, Demand(1, "A"));
        await PlayAsync(sale, 1, first: null, "A");

        Assert.Contains(words, await RefusalOfAsync(sale, Demand(2, "A")));
    }

    [Fact]
    public async Task Revealed_preference_lets_a_bidder_switch_only_to_what_has_become_no_dearer()
    {
        await using var sale = await CreateSaleAsync(Spec(V1.ActivityRule.RevealedPreference));
        await PlayAsync(sale, 1, "A", "AB");
        await PlayAsync(sale, 2, "BC", "B");
        await PlayAsync(sale, 3, "C", "C");
        var view = await sale.ViewAsync(0, view => view.OpenRound?.Round == 4);
        Assert.Equal([20, 20, 20], view.OpenRound.Queries[0].Prices.Amounts.ToArray());

        // It passed over B and C at 10 more than A, so it cannot want them at 20 more.
        var refusal = await RefusalOfAsync(sale, Demand(4, "BC"));

        Assert.Contains("contradicts your earlier demands", refusal);
        Assert.Contains("the same bundles could be had for 10 less", refusal);
        await sale.SubmitAsync(0, Demand(4, "A"));
    }

    /// <summary>
    /// The bidder demands ABC at (10, 10, 10), AB at (20, 10, 10), and B at (40, 10, 10). It raises B to 100 and AB to
    /// 115. It was last eligible for ABC in round 2, which caps that at 115 + 10, and for AC in round 3.
    /// </summary>
    [Theory]
    [InlineData(V1.SupplementaryCap.Final, "AC", 140, "final cap of 140, which your demand in round 3")]
    [InlineData(V1.SupplementaryCap.Relative, "AC", 140, "relative cap of 140, which your demand in round 3")]
    [InlineData(V1.SupplementaryCap.Final, "ABC", 150, "final cap of 150, which your demand in round 3")]
    [InlineData(V1.SupplementaryCap.Relative, "ABC", 125, "relative cap of 125, which your demand in round 2")]
    [InlineData(V1.SupplementaryCap.Both, "ABC", 125, "relative cap of 125, which your demand in round 2")]
    public async Task A_bid_may_reach_its_cap_but_not_pass_it(
        V1.SupplementaryCap rule,
        string goods,
        double cap,
        string words
    )
    {
        const double OneCent = 0.01;

        await using var sale = await CreateSaleAsync(Spec(V1.ActivityRule.EligibilityPoints, rule));
        await PlayAsync(sale, 1, "ABC", "A");
        await PlayAsync(sale, 2, "AB", "A");
        await PlayAsync(sale, 3, "B", "A");
        await sale.SubmitAsync(0, Bids(4, ("B", 100), ("AB", 115)));

        Assert.Contains(words, await RefusalOfAsync(sale, Bids(4, (goods, cap + OneCent))));
        await sale.SubmitAsync(0, Bids(4, (goods, cap)));
    }

    [Fact]
    public async Task The_range_of_a_bid_names_the_rounds_that_bind()
    {
        await using var sale = await CreateSaleAsync(Spec(V1.ActivityRule.EligibilityPoints, V1.SupplementaryCap.Both));
        await PlayAsync(sale, 1, "ABC", "A");
        await PlayAsync(sale, 2, "AB", "A");
        await PlayAsync(sale, 3, "B", "A");
        var request = new V1.CheckSubmissionRequest { Submission = Bids(4, ("B", 100), ("AB", 115), ("ABC", 120)) };

        var bidder = sale.Bidders[0];
        var reply = await bidder.CallAsync(options => bidder.Bidder.CheckSubmissionAsync(request, options), default);

        var entries = reply.Check.Entries;
        Assert.Empty(reply.Check.Errors);
        Assert.Equal((75, V1.BoundRule.FinalCap, 3), PartsOf(entries[0].Lowest));
        Assert.Equal(V1.BoundRule.LargestAmount, entries[0].Highest.Rule);
        Assert.Equal((110, V1.BoundRule.RelativeCap, 2), PartsOf(entries[1].Lowest));
        Assert.Equal((140, V1.BoundRule.FinalCap, 3), PartsOf(entries[1].Highest));
        Assert.Equal((125, V1.BoundRule.RelativeCap, 2), PartsOf(entries[2].Highest));

        static (double, V1.BoundRule, int) PartsOf(V1.AmountBound bound) => (bound.Amount, bound.Rule, bound.Round);
    }

    [Theory]
    [InlineData("mechanism: offers\nactivity_rule: revealed-preference", "activity_rule: is a setting of the clock")]
    [InlineData("supplementary_cap: final", "supplementary_cap: is a setting of the clock")]
    [InlineData("mechanism: cca\nsupplementary_cap: relative", "the relative cap needs activity_rule")]
    [InlineData("disclose_aggregate_demand: true", "has no demand to disclose")]
    public async Task A_setting_that_cannot_apply_is_refused(string settings, string words)
    {
        using var scratch = new Scratch();
        var file = scratch.Write("sale.yaml", $"goods: [{{name: A, reserve_price: 1}}]\nbidders: [X, Y]\n{settings}");

        var created = await IcaAsync("auction create --dry-run", file);

        created.Refused(words);
    }

    [Fact]
    public async Task A_table_gives_points_only_to_a_sale_that_has_them()
    {
        using var scratch = new Scratch();
        var table = scratch.Write("goods.csv", "Lot,Units,Reserve,Eligibility Points\nNorth,4,100,2\nSouth,2,50,1\n");

        var dryRun = await IcaAsync("auction create --dry-run", scratch.Write("sale.yaml", FileWithPoints));
        var withoutRule = CatalogueFile.Read(table, new Dialect()).Goods[0];

        Assert.Matches(@"Aurora +7\s+Borealis +all goods", dryRun.Succeeded().Output);
        Assert.Contains("Supplementary cap: both.", dryRun.Output);
        Assert.False(withoutRule.HasEligibilityPoints);
        Assert.Equal(2, withoutRule.Numbers["eligibility points"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("1.5")]
    public async Task Points_must_be_whole_and_given_for_every_good(string points)
    {
        using var scratch = new Scratch();
        scratch.Write("goods.csv", $"name,reserve,points\nNorth,100,2\nSouth,50,{points}\n");

        var dryRun = await IcaAsync("auction create --dry-run", scratch.Write("sale.yaml", FileWithPoints));

        dryRun.Refused("must be a whole number");
    }
}
