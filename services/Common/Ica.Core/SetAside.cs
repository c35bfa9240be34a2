namespace Ica.Core;

/// <summary>One limit that a group of bidders shares. They are given by position, in ascending order.</summary>
internal sealed record SetAside(int[] Bidders, AllocationLimit Limit)
{
    public bool Binds(int bidder) => Array.BinarySearch(Bidders, bidder) >= 0;

    /// <summary>The units of a bidder's bundle that count against the limit.</summary>
    public int UnitsIn(int bidder, Bundle bundle) => Binds(bidder) ? Limit.UnitsIn(bundle) : 0;

    /// <param name="bundles">One per bidder, in the group or not.</param>
    public bool Allows(IReadOnlyList<Bundle> bundles) =>
        Bidders.Sum(bidder => Limit.UnitsIn(bundles[bidder])) <= Limit.MaxUnits;
}

/// <summary>All set-asides of a sale together.</summary>
internal static class SetAsides
{
    public static bool Allow(this IEnumerable<SetAside> setAsides, IReadOnlyList<Bundle> bundles) =>
        setAsides.All(setAside => setAside.Allows(bundles));

    /// <summary>No bidder may win more alone than its groups may together.</summary>
    public static IEnumerable<AllocationLimit> LimitsOf(this IEnumerable<SetAside> setAsides, int bidder) =>
        setAsides.Where(setAside => setAside.Binds(bidder)).Select(setAside => setAside.Limit);
}
