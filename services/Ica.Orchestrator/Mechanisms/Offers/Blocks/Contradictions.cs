using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// A quick test of a block. If a bidder's values add up over it, then between any two offers the bidder's holding there
/// moves against the prices: the sum over its goods of (change in price) (change in count) is at most 0. A pair of
/// choices for which it is above 0 contradicts the block.
/// </summary>
internal sealed class Contradictions
{
    /// <summary>Bounds the work of one test.</summary>
    private const int MostPairs = 2048;

    private const int MostChoicesPerBidder = 16;

    /// <summary>For each good, its term in each pair of choices, padded to whole vectors.</summary>
    private readonly float[][] terms;

    public Contradictions(Market market)
    {
        var allPairs = market.Bidders.SelectMany(PairsOf).ToArray();
        var pairs = allPairs.Length <= MostPairs ? allPairs : market.Random.Shuffle(allPairs)[..MostPairs];
        var length = (pairs.Length / Vector<float>.Count + 1) * Vector<float>.Count;
        terms = [.. market.Supply.Select(_ => new float[length])];

        foreach (var (index, pair) in pairs.Index())
        {
            var change = pair.Later.Chosen.ToCounts(market.Goods);
            pair.Earlier.Chosen.AddTo(change, -1);
            for (var good = 0; good < change.Length; good++)
            {
                var rise = (pair.Later.Prices[good] - pair.Earlier.Prices[good]) / market.UnitValue;
                terms[good][index] = (float)(change[good] * rise);
            }
        }

        OfGood = [.. Enumerable.Range(0, market.Goods).Select(good => Of([good]))];
    }

    /// <summary>The contradictions of each good as a block of its own.</summary>
    public int[] OfGood { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Of(ReadOnlySpan<int> goods)
    {
        // A comparison that holds gives -1 in its lane.
        var negatedCounts = Vector<int>.Zero;
        for (var start = 0; start < terms[0].Length; start += Vector<float>.Count)
        {
            var sums = Vector<float>.Zero;
            foreach (var good in goods)
                sums += new Vector<float>(terms[good], start);
            negatedCounts += Vector.GreaterThan(sums, Vector<float>.Zero);
        }

        return -Vector.Sum(negatedCounts);
    }

    private static IEnumerable<ChoicePair> PairsOf(KnownBidder bidder)
    {
        NetChoice[] choices = [.. bidder.Choices.Where(choice => choice.IsOfAllGoods).TakeLast(MostChoicesPerBidder)];
        var pairs = choices.SelectMany(
            (later, index) => choices.Take(index).Select(earlier => new ChoicePair(earlier, later))
        );
        return pairs.Where(pair => !pair.Earlier.Chosen.Equals(pair.Later.Chosen));
    }

    private sealed record ChoicePair(NetChoice Earlier, NetChoice Later);
}
