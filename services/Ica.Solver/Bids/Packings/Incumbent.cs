using System.Numerics;

namespace Ica.Solver.Bids.Packings;

/// <summary>The heaviest allocation found. Weights are compared exactly.</summary>
/// <param name="weights">By bid id.</param>
internal sealed class Incumbent(BigInteger[] weights)
{
    public int[] Ids { get; private set; } = [];

    public BigInteger Weight { get; private set; }

    /// <summary>The median of the winners' weights, which a huge bid does not move.</summary>
    public BigInteger TypicalWeight => Ids.Select(id => weights[id]).Order().ElementAtOrDefault((Ids.Length - 1) / 2);

    /// <summary>Another incumbent, which has no allocation until one is heavier than this.</summary>
    public Incumbent Rival(BigInteger weightToBeat) => new(weights) { Weight = weightToBeat };

    public void Offer(Packing packing, List<int> columns)
    {
        var ids = new List<int>(packing.Taken);
        foreach (var j in columns)
            ids.Add(packing.Ids[j]);
        Offer(ids);
    }

    public void Offer(List<int> ids)
    {
        var weight = BigInteger.Zero;
        foreach (var id in ids)
            weight += weights[id];
        if (weight <= Weight)
            return;

        Ids = [.. ids];
        Weight = weight;
    }
}
