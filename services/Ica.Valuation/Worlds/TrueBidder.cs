using System.Runtime.CompilerServices;

namespace Ica.Valuation.Worlds;

/// <summary>A simulated bidder's true values.</summary>
internal abstract record TrueBidder(string Type)
{
    /// <summary>Empty unless the user gave one.</summary>
    public string Name { get; init; } = "";

    public AllocationLimit[] Limits { get; init; } = [];

    /// <param name="counts">The units held of each good.</param>
    public abstract double Value(ReadOnlySpan<int> counts);

    /// <summary>What a unit of each good is worth, as a guide to start prices. By default, its value alone.</summary>
    public virtual double[] UnitValues(int[] supply) =>
        [.. supply.Select((_, good) => Value(Bundle.Of(good).ToCounts(supply.Length)))];

    /// <summary>For goods of one unit each: a mask in which bit j is set if item j is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int MaskOf(ReadOnlySpan<int> counts)
    {
        var mask = 0;
        for (var j = 0; j < counts.Length; j++)
            mask |= counts[j] << j;
        return mask;
    }

    /// <summary>The sum of the values of the items whose bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double SumOver(int mask, double[] itemValues)
    {
        // Each pass takes the lowest bit that is set, and clears it.
        var sum = 0.0;
        for (var rest = mask; rest != 0; rest &= rest - 1)
            sum += itemValues[int.TrailingZeroCount(rest)];
        return sum;
    }
}
