using System.Globalization;
using System.Numerics;
using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Solver;

/// <summary>Amounts are drawn as whole steps of 10^-places, and the brute force never leaves those integers.</summary>
public class ExactBidTests
{
    private const int Cases = 20;
    private const int Goods = 4;
    private const int Bidders = 7;

    /// <summary>A decimal of this length is the shortest one of its double.</summary>
    private const int DigitsOfAmount = 15;

    [Theory]
    [InlineData(1e15, 60, 140)]
    [InlineData(9_999_999_999_999, 100.01, 100.04)]
    [InlineData(1e15, 5e-324, 1e-323)]
    public void A_huge_bid_does_not_blur_the_bids_on_another_good(double huge, double lower, double higher)
    {
        Report[] bids = [new(Bundle.Of(0), huge), new(Bundle.Of(1), lower), new(Bundle.Of(1), higher)];
        var request = Markets.Request(Catalogue.Of([1, 1]), bids.Select(bid => new XorBids([bid])));

        foreach (var method in new[] { V1.Method.Auto, V1.Method.Mip })
        {
            request.Settings.Method = method;
            var awards = Solve(request, V1.PaymentRule.VcgNearest).Awards;

            Assert.Equal([huge, 0, higher], awards.Select(award => award.Value));
            Assert.Equal([0, 0, lower], awards.Select(award => award.Payment));
        }
    }

    [Theory]
    [InlineData(V1.Method.Auto, 2, 14, true)]
    [InlineData(V1.Method.Mip, 2, 14, true)]
    [InlineData(V1.Method.Auto, 9, 22, false)]
    [InlineData(V1.Method.Mip, 9, 22, false)]
    [InlineData(V1.Method.Auto, 50, 63, false)]
    public void Outcomes_agree_with_integer_brute_force(V1.Method method, int places, int mostPower, bool hasUnit)
    {
        var casesWithVcgOutsideCore = 0;
        Verify.ForAll(Cases, CheckRandomMarket);
        Assert.InRange(casesWithVcgOutsideCore, 2, Cases);

        void CheckRandomMarket(Rng rng)
        {
            var market = new IntegerMarket(rng, places, mostPower);
            var request = market.Request(method, hasUnit);
            var best = market.Best(absent: []);
            var core = new IntegerCore(best.Length, set => market.AddedBy(best.Where((_, k) => (set >> k & 1) == 1)));
            var keptAtCore = core.AtVcgNearest();

            var vcg = Solve(request, V1.PaymentRule.Vcg);
            var nearest = Solve(request, V1.PaymentRule.VcgNearest);

            Assert.Equal(market.Money(IntegerMarket.Total(best)), vcg.Value);
            Assert.Equal(market.Awards(best, core.AtVcg, hasUnit), vcg.Awards.Select(award => award.ToCore()));
            Assert.Equal(market.Awards(best, keptAtCore, hasUnit), nearest.Awards.Select(award => award.ToCore()));
            if (!keptAtCore.SequenceEqual(core.AtVcg))
                casesWithVcgOutsideCore++;
        }
    }

    private static V1.Solution Solve(V1.SolveRequest request, V1.PaymentRule rule)
    {
        request.Problems[0].PaymentRule = rule;
        return Solving.Run(request, default).Solutions[0];
    }

    private sealed record IntegerBid(int Bidder, int[] Goods, BigInteger Amount, BigInteger Surplus, long Priority);

    /// <summary>Each good is tiny or huge. Small multiples of those sizes make ties and near ties common.</summary>
    private sealed class IntegerMarket
    {
        private readonly Rng rng;
        private readonly int places;
        private readonly long seed;
        private readonly BigInteger[] sizes;
        private readonly BigInteger[] reserves;
        private readonly IntegerBid[] bids;

        public IntegerMarket(Rng rng, int places, int mostPower)
        {
            this.rng = rng;
            this.places = places;
            seed = rng.Below(1000);
            int[] powers = [0, 0, mostPower, mostPower, rng.Below(mostPower)];
            sizes = [.. Enumerable.Range(0, Goods).Select(_ => BigInteger.Pow(10, powers[rng.Below(powers.Length)]))];
            reserves = [.. sizes.Select(size => rng.Below(4) == 0 ? 5 * size : 0)];
            bids = [.. Enumerable.Range(0, Bidders).SelectMany(RandomBids)];
        }

        public static BigInteger Total(IEnumerable<IntegerBid> won) => Sum(won.Select(bid => bid.Surplus));

        public double Money(BigInteger steps, int morePlaces = 0) =>
            double.Parse($"{steps}E-{places + morePlaces}", CultureInfo.InvariantCulture);

        public V1.SolveRequest Request(V1.Method method, bool hasUnit)
        {
            var goods = reserves.Select((reserve, g) => new Good($"g{g}") { ReservePrice = Money(reserve) });
            var reports = bids.GroupBy(bid => bid.Bidder, bid => new Report(Bundle.Of(bid.Goods), Money(bid.Amount)));
            var request = Markets.Request(new Catalogue(goods), reports.Select(own => new XorBids([.. own])));
            request.Settings.Method = method;
            request.Seed = seed;
            request.CurrencyUnit = hasUnit ? Money(1) : 0;
            return request;
        }

        public IntegerBid[] Best(int[] absent)
        {
            List<IntegerBid[]> allocations =
            [
                [],
            ];
            foreach (var bid in bids.Where(bid => bid.Surplus >= 0 && !absent.Contains(bid.Bidder)))
            {
                var withRoom = allocations.Where(won => won.All(other => AreCompatible(bid, other))).ToArray();
                allocations.AddRange(withRoom.Select(won => won.Append(bid).ToArray()));
            }

            return allocations.OrderBy(Total).ThenBy(won => won.Sum(bid => bid.Priority)).Last();
        }

        public BigInteger AddedBy(IEnumerable<IntegerBid> won) =>
            Total(Best(absent: [])) - Total(Best([.. won.Select(bid => bid.Bidder)]));

        public Award[] Awards(IntegerBid[] won, BigInteger[] kept, bool hasUnit)
        {
            var morePlaces = hasUnit ? 0 : 60;
            Award[] awards = [.. Enumerable.Repeat(Award.Nothing, Bidders)];
            foreach (var (k, bid) in won.Index())
            {
                var scaledPayment = bid.Amount * IntegerCore.Scale - kept[k];
                var payment = Money(scaledPayment * BigInteger.Pow(10, morePlaces) / IntegerCore.Scale, morePlaces);
                awards[bid.Bidder] = new Award(Bundle.Of(bid.Goods), Money(bid.Amount)) { Payment = payment };
            }

            return awards;
        }

        private static BigInteger Sum(IEnumerable<BigInteger> terms) =>
            terms.Aggregate(BigInteger.Zero, BigInteger.Add);

        private static bool AreCompatible(IntegerBid first, IntegerBid second) =>
            first.Bidder != second.Bidder && !first.Goods.Intersect(second.Goods).Any();

        /// <summary>One bidder for each good alone, and the others for two packages of different sizes.</summary>
        private IntegerBid[] RandomBids(int bidder) =>
            bidder < Goods ? [RandomBid(bidder, [bidder])] : [RandomBid(bidder, Some(2)), RandomBid(bidder, Some(3))];

        private int[] Some(int count) => [.. rng.Shuffle([.. Enumerable.Range(0, Goods)]).Take(count).Order()];

        private IntegerBid RandomBid(int bidder, int[] goods)
        {
            var multiples = goods.Length == 1 ? 15 : 9;
            var drawn = Sum(goods.Select(good => sizes[good] * (4 + rng.Below(multiples)))) + rng.Below(3);
            var lastDigit = BigInteger.Pow(10, Math.Max(0, $"{drawn}".Length - DigitsOfAmount));
            var amount = drawn / lastDigit * lastDigit;

            var priority = 1 + (Rng.Derive(seed, "tie", [bidder, .. goods, .. goods.Select(_ => 1)]) >>> 32);
            return new(bidder, goods, amount, amount - Sum(goods.Select(good => reserves[good])), priority);
        }
    }
}
