using Ica.Reports.Auctions;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class AggregateDemandTests : ClockSaleTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Bidders_learn_the_demand_of_closed_rounds_only_if_it_is_disclosed(bool isDisclosed)
    {
        var spec = Spec();
        spec.DiscloseAggregateDemand = isDisclosed;
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);
        await sale.SubmitAsync(0, Demand(1, "C"));
        await PlayAsync(sale, 1, "AB", "A");
        await sale.SubmitAsync(1, Demand(2, "C"));

        var view = await sale.ViewAsync(0, _ => true);
        var shown = await ShownToFirstAsync(sale);
        await sale.ConfirmAsync(0, round: 2);
        await sale.BidAllAsync();
        var forAuctioneer = DemandByRound.Of(await Server.EventsAsync(sale.Id))[0];

        var firstRound = new V1.AggregateDemand
        {
            Round = 1,
            Prices = { 10, 10, 10 },
            Units = { 2, 1, 0 },
        };
        V1.AggregateDemand[] disclosed = isDisclosed ? [firstRound] : [];
        Assert.Equal(disclosed, view.AggregateDemand.ToArray());
        Assert.Equal(isDisclosed, shown.Contains("Aggregate demand in round 1", StringComparison.Ordinal));
        Assert.Equal(firstRound.Units.ToArray(), forAuctioneer.Units);
        Assert.Equal(firstRound.Prices.ToArray(), forAuctioneer.Prices);
    }

    [Fact]
    public async Task Offers_disclose_the_units_chosen_but_no_prices()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers);
        spec.ClearInitialQueries();
        spec.Learner = V1.Learner.Unspecified;
        spec.DiscloseAggregateDemand = true;
        await using var sale = await CreateSaleAsync(spec);
        await sale.BidAllAsync();

        var view = await sale.ViewAsync(0, _ => true);
        var fromHistory = DemandByRound.Of(await Server.EventsAsync(sale.Id));

        Assert.Contains(view.AggregateDemand, round => round.Units.Sum() > 0);
        Assert.All(view.AggregateDemand, round => Assert.Empty(round.Prices));
        Assert.Equal(
            fromHistory.Select(round => round.Units),
            view.AggregateDemand.Select(round => round.Units.ToArray())
        );
    }

    [Fact]
    public void A_bidder_with_several_choices_counts_with_its_most_of_each_good()
    {
        Bundle[][] choices =
        [
            [Bundle.Of(0, 0, 1), Bundle.Of(0, 2)],
            [Bundle.Of(0)],
            [],
        ];

        Assert.Equal([3, 1, 1, 0], TotalDemand.Of(choices, goods: 4));
    }
}
