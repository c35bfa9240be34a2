namespace Ica.Valuation.Domains.Sats;

/// <summary>
/// The documented generator of java.util.Random, which makes a seed give the same instance as in SATS.
/// </summary>
internal sealed class JavaRandom(long seed)
{
    // state = (state * Multiplier + Increment) mod 2^StateBits.
    private const long Multiplier = 0x5DEECE66D;
    private const long Increment = 11;
    private const int StateBits = 48;
    private const long StateMask = (1L << StateBits) - 1;

    private const int IntBits = 32;
    private const int PositiveIntBits = 31;

    // A double's 53 bits come from two draws.
    private const int HighFractionBits = 26;
    private const int LowFractionBits = 27;

    private long state = (seed ^ Multiplier) & StateMask;

    public long NextLong()
    {
        long high = NextBits(IntBits);
        long low = NextBits(IntBits);
        return (high << IntBits) + low;
    }

    public double NextDouble()
    {
        long high = NextBits(HighFractionBits);
        long low = NextBits(LowFractionBits);
        return ((high << LowFractionBits) + low) / (double)(1L << (HighFractionBits + LowFractionBits));
    }

    public double Uniform(double from, double to) => NextDouble() * (to - from) + from;

    /// <summary>Uniform on 0 to <paramref name="bound"/> - 1.</summary>
    public int NextInt(int bound)
    {
        if (int.IsPow2(bound))
            return (int)(((long)bound * NextBits(PositiveIntBits)) >> PositiveIntBits);

        // A draw from the last, incomplete run of the remainders would favour the low ones.
        while (true)
        {
            long draw = NextBits(PositiveIntBits);
            var remainder = draw % bound;
            var endOfRun = draw - remainder + bound - 1;
            if (endOfRun <= int.MaxValue)
                return (int)remainder;
        }
    }

    public int[] Permutation(int length)
    {
        int[] items = [.. Enumerable.Range(0, length)];
        for (var i = length - 1; i > 0; i--)
        {
            var j = NextInt(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }

        return items;
    }

    /// <summary>Opens a stream: a new generator, seeded from this one.</summary>
    public JavaRandom Open() => new(NextLong());

    /// <summary>Keeps in step with SATS where it opens a stream whose draws decide nothing.</summary>
    public void SkipStream() => NextLong();

    private int NextBits(int count)
    {
        state = (state * Multiplier + Increment) & StateMask;
        return (int)(state >> (StateBits - count));
    }
}
