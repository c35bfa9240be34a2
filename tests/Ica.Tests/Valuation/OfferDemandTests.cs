using Ica.Core.Tables;
using Ica.Valuation.Worlds;
using static Ica.Tests.Valuation.TestWorlds;

namespace Ica.Tests.Valuation;

public class OfferDemandTests
{
    private const int UnitsOnOffer = 11;
    private const int OffersPerWorld = 12;

    [Theory]
    [InlineData(V1.Domain.Gsvm, V1.Disclosure.Full, 8)]
    [InlineData(V1.Domain.Srvm, V1.Disclosure.Full, 80)]
    [InlineData(V1.Domain.Srvm, V1.Disclosure.Anonymous, 80)]
    [InlineData(V1.Domain.Mrvm, V1.Disclosure.Full, 3e6)]
    [InlineData(V1.Domain.Mrvm, V1.Disclosure.Anonymous, 3e6)]
    [InlineData(V1.Domain.Budget, V1.Disclosure.Full, 5)]
    [InlineData(V1.Domain.Jobs, V1.Disclosure.Full, 20)]
    [InlineData(V1.Domain.Routes, V1.Disclosure.Full, 20)]
    [InlineData(V1.Domain.Lanes, V1.Disclosure.Full, 30)]
    [InlineData(V1.Domain.Bands, V1.Disclosure.Full, 40)]
    [InlineData(V1.Domain.Additive, V1.Disclosure.Full, 50)]
    [InlineData(V1.Domain.Regions, V1.Disclosure.Full, 20)]
    public void A_choice_is_the_best_available_bundle_and_holds_no_useless_unit(
        V1.Domain domain,
        V1.Disclosure disclosure,
        double typicalPrice
    )
    {
        var view = new DisclosedWorld(Draw(domain, seed: 3), disclosure);
        var rng = new Rng(1);

        for (var offer = 0; offer < OffersPerWorld; offer++)
            CheckChoice(view, RandomOffer(view, offer % 2 * typicalPrice, rng));
    }

    [Theory]
    [InlineData(V1.Domain.Lsvm)]
    [InlineData(V1.Domain.Mrvm)]
    public void A_choice_respects_the_limits_of_the_sale(V1.Domain domain)
    {
        var view = new DisclosedWorld(Draw(domain, seed: 3), V1.Disclosure.Full);
        var threeInAll = new AllocationLimit([.. Enumerable.Range(0, view.Catalogue.Count)], MaxUnits: 3);
        var question = RandomOffer(view, typicalPrice: 0, new Rng(2)) with { Bidder = 4, Limits = [threeInAll] };

        var choice = view.Demand(question).First();

        Assert.InRange(choice.Bundle.Size, 1, 3);
        if (domain != V1.Domain.Mrvm)
            CheckChoice(view, question);
    }

    private static DemandQuestion RandomOffer(DisclosedWorld view, double typicalPrice, Rng rng)
    {
        int[] units = [.. view.Catalogue.Units.SelectMany((count, good) => Enumerable.Repeat(good, count))];
        double[] prices = [.. view.Catalogue.Units.Select(_ => rng.Uniform(0, typicalPrice))];
        var available = Bundle.Of(rng.Shuffle(units).Take(UnitsOnOffer));
        return new(rng.Below(view.World.Bidders.Count), prices, Count: 1) { Available = available };
    }

    private static void CheckChoice(DisclosedWorld view, DemandQuestion question)
    {
        var space = new BundleSpace(question.Available!.ToCounts(view.Catalogue.Count));
        AllocationLimit[] limits = [.. view.Limits(question.Bidder), .. question.Limits];
        Bundle[] allowed = [.. Enumerable.Range(0, space.Size).Select(space.BundleAt).Where(limits.Allow)];

        var choice = view.Demand(question).Single().Bundle;

        var bestProfit = allowed.Max(Profit);
        Assert.Contains(choice, allowed);
        Assert.Equal(bestProfit, Profit(choice), 1e-9 * bestProfit);
        var parts = allowed.Where(part => part.FitsIn(choice) && !part.Equals(choice));
        Assert.All(parts, part => Assert.True(Profit(part) < Profit(choice)));

        double Profit(Bundle bundle) => view.Value(question.Bidder, bundle) - bundle.Cost(question.Prices);
    }
}
