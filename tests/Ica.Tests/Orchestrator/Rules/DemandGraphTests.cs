using Ica.Orchestrator.Rules.Activity;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>Prices are tenths, which doubles do not add exactly. The tests count whole tenths.</summary>
public sealed class DemandGraphTests
{
    private const int Goods = 3;
    private const int HighestPrice = 5;

    private static readonly Catalogue OneUnitEach = Catalogue.Of([1, 1, 1]);

    [Fact]
    public void A_demand_is_barred_exactly_if_no_valuation_explains_all_demands()
    {
        const int MostRounds = 4;

        var cycleLengths = new HashSet<int>();
        Verify.ForAll(cases: 3000, rng =>
        {
            var rounds = new List<Observed>();
            SwapChain cycle = null;
            while (cycle is null && rounds.Count < MostRounds)
            {
                var next = new Observed(RandomPrices(rng), Markets.Bundle(OneUnitEach, rng));
                cycle = GraphOf(rounds, next.Prices).NegativeCycleWith(next.Demand);
                rounds.Add(next);
                Assert.Equal(SomeValuationExplains(rounds, []), cycle is null);
            }

            cycleLengths.Add(cycle?.Swaps.Count ?? 0);
            if (cycle is not null)
                AssertSwappingSaves(cycle, rounds);
        });

        Assert.Superset(new HashSet<int> { 0, 2, 3 }, cycleLengths);
    }

    [Fact]
    public void A_truthful_bidder_is_never_barred_however_it_breaks_ties()
    {
        const int Rounds = 25;
        const int HighestValue = 20;

        var bundles = Markets.AllBundles(Catalogue.Of([2, 1, 3]));
        Verify.ForAll(cases: 100, rng =>
        {
            var values = bundles.ToDictionary(bundle => bundle, bundle => bundle.IsEmpty ? 0 : rng.Below(HighestValue));
            var rounds = new List<Observed>();
            while (rounds.Count < Rounds)
            {
                var prices = RandomPrices(rng);
                var best = rng.Shuffle([.. bundles]).MaxBy(bundle => values[bundle] - Cost(bundle, prices));
                Assert.Null(GraphOf(rounds, prices).NegativeCycleWith(best));
                rounds.Add(new Observed(prices, best));
            }
        });
    }

    [Fact]
    public void The_objection_goes_round_the_cycle()
    {
        Observed[] earlier = [new([10, 20, 0], Bundle.Of(1)), new([10, 20, 0], Bundle.Of(1))];

        var objection = GraphOf(earlier, [15, 20, 0]).Objection(Bundle.Of(0));

        Assert.Equal(
            "contradicts your earlier demands: your demand of round 1 costs 0.5 more than this one now; "
                + "in round 1, this demand cost 1 less than your choice. "
                + "So the same bundles could be had for 0.5 less; choose another demand",
            objection
        );
    }

    private static int[] RandomPrices(Rng rng) =>
        [.. Enumerable.Range(0, Goods).Select(_ => rng.Below(HighestPrice + 1))];

    private static int Cost(Bundle bundle, int[] prices) => bundle.Lots.Sum(lot => lot.Count * prices[lot.Good]);

    private static double[] InMoney(int[] tenths) => [.. tenths.Select(price => price / 10.0)];

    private static DemandGraph GraphOf(IEnumerable<Observed> earlier, int[] prices)
    {
        var choices = earlier.Select((round, index) => new ClockChoice(index + 1, InMoney(round.Prices), round.Demand));
        return new DemandGraph([.. choices], InMoney(prices));
    }

    /// <summary>Tries all whole values for each demand in turn. Only differences count, so the first is 0.</summary>
    private static bool SomeValuationExplains(List<Observed> rounds, int[] values)
    {
        const int WidestGap = Goods * HighestPrice;

        if (values.Length == rounds.Count)
            return true;

        var candidates = values.Length == 0 ? [0] : Enumerable.Range(-WidestGap, 2 * WidestGap + 1);
        return candidates.Where(Fits).Any(value => SomeValuationExplains(rounds, [.. values, value]));

        bool Fits(int value) =>
            rounds
                .Zip(values)
                .All(other =>
                    rounds[values.Length].IsBest(value, other.First.Demand, other.Second)
                    && other.First.IsBest(other.Second, rounds[values.Length].Demand, value)
                );
    }

    private static void AssertSwappingSaves(SwapChain cycle, List<Observed> rounds)
    {
        Observed[] visited = [.. cycle.Swaps.Select(swap => rounds[swap.Round - 1])];
        var paid = visited.Sum(round => Cost(round.Demand, round.Prices));
        var swapped = visited.Select((round, step) => Cost(visited[(step + 1) % visited.Length].Demand, round.Prices));

        Assert.True(swapped.Sum() < paid);
        Assert.Equal((swapped.Sum() - paid) / 10.0, cycle.ExtraCost.ToDouble());
    }

    private sealed record Observed(int[] Prices, Bundle Demand)
    {
        public bool IsBest(int value, Bundle other, int otherValue) =>
            value - Cost(Demand, Prices) >= otherValue - Cost(other, Prices);
    }
}
