using System.Numerics;
using Ica.Core.Models;
using Ica.Solver.Bids;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Tree;
using Ica.Solver.Problems;

namespace Ica.Tests.Solver;

/// <summary>Each way to solve XOR bids, against a dynamic programme over the units left and against CP-SAT.</summary>
public class BidSearchTests
{
    public enum Amounts
    {
        /// <summary>Nearly in proportion to a bundle's size, which leaves the relaxation fractional.</summary>
        Close,
        Tied,

        /// <summary>Close, beside a few that are 10^12 times as large.</summary>
        Mixed,

        /// <summary>Tied but for the 14th digit.</summary>
        NearlyTied,
    }

    public static TheoryData<Amounts, int> Kinds { get; } = AllKinds();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Winners_and_marginal_totals_agree_with_brute_force(Amounts amounts, int units)
    {
        Verify.ForAll(cases: 15, rng =>
        {
            var sale = new Sale(rng, amounts, goods: units == 1 ? 10 : 4, units, bidders: 10, mostBids: 5);
            var best = sale.Best(absent: -1);
            var request = sale.Request(V1.Method.Auto, V1.PaymentRule.Vcg);

            var awards = Solving.Run(request, default).Solutions[0].Awards.Select(award => award.ToCore()).ToArray();

            Assert.Equal(best.Bundles, awards.Select(award => award.Bundle));
            foreach (var (i, award) in awards.Index().Where(award => !award.Item.Bundle.IsEmpty))
                Assert.Equal(sale.Best(absent: i).Total - best.Total + (long)award.Value, award.Payment);
        });
    }

    [Theory]
    [InlineData(Amounts.Close)]
    [InlineData(Amounts.Tied)]
    [InlineData(Amounts.Mixed)]
    [InlineData(Amounts.NearlyTied)]
    public void Enumeration_agrees_with_brute_force_at_any_prices(Amounts amounts)
    {
        Verify.ForAll(cases: 15, rng =>
        {
            var sale = new Sale(rng, amounts, goods: 10, units: 1, bidders: 8, mostBids: 5);
            using var budget = new Budget(limit: null, default);
            var formulation = new Formulation(sale.Bids, sale.Units, breaksTies: true);
            var packing = formulation.Packing;
            var prices = new RowPrices(
                packing.Rows.ToDictionary(row => row.Key, _ => rng.Uniform() / 4),
                packing.Shift
            );
            var incumbent = new Incumbent(formulation.Weights);

            new Enumeration(packing, prices, incumbent, new(budget)).Run(long.MaxValue);

            var bundles = formulation.Winners(incumbent.Ids).Select(bid => bid?.Bundle ?? Bundle.Empty);
            Assert.Equal(sale.Best(absent: -1).Bundles, bundles);
        });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Middle_sized_sales_agree_with_cp_sat(Amounts amounts, int units)
    {
        Verify.ForAll(cases: 2, rng =>
        {
            var sale = new Sale(rng, amounts, goods: units == 1 ? 28 : 10, units, bidders: 25, mostBids: 6);

            var own = Solving.Run(sale.Request(V1.Method.Auto), default).Solutions[0];
            var cpSat = Solving.Run(sale.Request(V1.Method.Mip), default).Solutions[0];

            Assert.Equal(V1.Termination.Optimal, own.Termination);
            Assert.Equal(cpSat.Awards, own.Awards);
        });
    }

    [Theory]
    [InlineData(Amounts.Close, 1)]
    [InlineData(Amounts.Tied, 1)]
    [InlineData(Amounts.Close, 4)]
    public void Payments_that_reuse_earlier_solves_agree_with_fresh_ones(Amounts amounts, int units)
    {
        Verify.ForAll(cases: 2, rng =>
        {
            var sale = new Sale(rng, amounts, goods: units == 1 ? 28 : 10, units, bidders: 25, mostBids: 6);

            var priced = Solving.Run(sale.Request(V1.Method.Auto, V1.PaymentRule.Vcg), default).Solutions[0];

            foreach (var (i, award) in priced.Awards.Index().Where(award => award.Item.Value > 0))
            {
                var without = sale.Request(V1.Method.Auto);
                without.Problems[0].AbsentBidders.Add(i);
                var fresh = Solving.Run(without, default).Solutions[0];
                Assert.Equal(fresh.Value - priced.Value + award.Value, award.Payment);
            }
        });
    }

    [Fact]
    public void Progress_starts_from_the_given_allocation_and_bounds_the_optimum()
    {
        var sale = new Sale(new Rng(seed: 3), Amounts.Close, goods: 10, units: 1, bidders: 10, mostBids: 5);
        var best = sale.Best(absent: -1);
        var market = Market.Read(sale.Request(V1.Method.Auto));
        var problem = Problem.Of(Enumerable.Range(0, sale.Bids.Length)) with { Starts = [best.Bundles] };
        var reports = new List<Solution>();
        using var budget = new Budget(limit: null, default) { Observer = (_, found) => reports.Add(found) };

        new BidMethod(market).Solve(problem, budget);

        Assert.Equal(best.Bundles, reports[0].Bundles);
        Assert.All(reports, report => Assert.True(report.Bound >= best.Total));
    }

    private static TheoryData<Amounts, int> AllKinds()
    {
        var kinds = new TheoryData<Amounts, int>();
        foreach (var amounts in Enum.GetValues<Amounts>())
        {
            kinds.Add(amounts, 1);
            kinds.Add(amounts, 4);
        }

        return kinds;
    }

    private sealed record Outcome(long Total, long Priority, Bundle[] Bundles);

    private sealed class Sale
    {
        private const long Huge = 1_000_000_000_000;

        public Sale(Rng rng, Amounts amounts, int goods, int units, int bidders, int mostBids)
        {
            Units = [.. Enumerable.Repeat(units, goods)];
            Bids = new Bid[bidders][];
            var id = 0;
            for (var i = 0; i < bidders; i++)
            {
                var bundles = Enumerable.Range(0, 1 + rng.Below(mostBids)).Select(_ => RandomBundle(rng)).Distinct();
                Bids[i] = [.. bundles.Select(bundle => new Bid(id++, i, bundle, Amount(bundle), Priority(i, bundle)))];
            }

            BigInteger Amount(Bundle bundle) =>
                amounts switch
                {
                    Amounts.Tied => bundle.Size + rng.Below(2),
                    Amounts.NearlyTied => 10 * Huge * bundle.Size + rng.Below(3),
                    Amounts.Mixed when rng.Below(12) == 0 => 100 * Huge + rng.Below(100),
                    _ => 100 * bundle.Size + rng.Below(40),
                };
        }

        public int[] Units { get; }

        public Bid[][] Bids { get; }

        public V1.SolveRequest Request(V1.Method method, V1.PaymentRule rule = default)
        {
            var models = Bids.Select(own => new XorBids([
                .. own.Select(bid => new Report(bid.Bundle, (double)bid.Surplus)),
            ]));
            var request = Markets.Request(Catalogue.Of(Units), models);
            request.Settings.Method = method;
            request.Problems[0].PaymentRule = rule;
            return request;
        }

        public Outcome Best(int absent)
        {
            var known = new Dictionary<(int Bidder, Bundle Left), Outcome>();
            return From(0, Bundle.FromCounts(Units));

            Outcome From(int bidder, Bundle left)
            {
                if (bidder == Bids.Length)
                    return new(0, 0, []);
                if (known.TryGetValue((bidder, left), out var found))
                    return found;

                var fitting = Bids[bidder].Where(bid => bidder != absent && bid.Bundle.FitsIn(left));
                var choices = fitting.Append(new Bid(-1, bidder, Bundle.Empty, 0, 0)).Select(bid => Taking(bid, left));
                return known[(bidder, left)] = choices.MaxBy(outcome => (outcome.Total, outcome.Priority))!;
            }

            Outcome Taking(Bid bid, Bundle left)
            {
                var counts = left.ToCounts(Units.Length);
                bid.Bundle.AddTo(counts, -1);
                var rest = From(bid.Group + 1, Bundle.FromCounts(counts));
                return new(rest.Total + (long)bid.Surplus, rest.Priority + bid.Priority, [bid.Bundle, .. rest.Bundles]);
            }
        }

        private static long Priority(int bidder, Bundle bundle) =>
            1 + (Rng.Derive(0, "tie", [bidder, .. bundle.Goods, .. bundle.Counts]) >>> 32);

        private Bundle RandomBundle(Rng rng)
        {
            var supply = Units.SelectMany((count, good) => Enumerable.Repeat(good, count));
            return Bundle.Of(rng.Shuffle([.. supply]).Take(2 + rng.Below(4)));
        }
    }
}
