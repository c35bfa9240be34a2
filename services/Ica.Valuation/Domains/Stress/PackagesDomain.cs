namespace Ica.Valuation.Domains.Stress;

/// <summary>A bidder wants one of three packages of two to four items. A part of one is worth nothing.</summary>
internal static class PackagesDomain
{
    private const int PackagesPerBidder = 3;
    private const int LeastItems = 2;
    private const int MostItems = 4;

    private static readonly UniformRange ValuePerItem = new(10, 30);

    public static World Draw(long seed, BidderMix mix) =>
        StressWorld.Draw(StressWorld.PlainItems, seed, mix, DrawBidder);

    private static PackageBidder DrawBidder(Rng rng) =>
        new([.. Enumerable.Range(0, PackagesPerBidder).Select(_ => DrawPackage(rng))]);

    private static Package DrawPackage(Rng rng)
    {
        var items = rng.Shuffle([.. Enumerable.Range(0, StressWorld.Items)]);
        var size = LeastItems + rng.Below(MostItems - LeastItems + 1);
        var mask = items.Take(size).Sum(j => 1 << j);
        return new(mask, size * ValuePerItem.Draw(rng));
    }
}
