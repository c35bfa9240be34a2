namespace Ica.Valuation.Sats;

/// <summary>The documented generator of java.util.Random, which makes a seed give the same instance as in SATS.</summary>
internal sealed class JavaRandom(long seed)
{
    private const long Multiplier = 0x5DEECE66D;
    private const long Mask = (1L << 48) - 1;
    private long state = (seed ^ Multiplier) & Mask;

    public long NextLong() => ((long)Bits(32) << 32) + Bits(32);

    public double NextDouble() => (((long)Bits(26) << 27) + Bits(27)) / (double)(1L << 53);

    public double Uniform(double from, double to) => NextDouble() * (to - from) + from;

    public int NextInt(int bound)
    {
        if (int.IsPow2(bound))
            return (int)((long)bound * Bits(31) >> 31);
        while (true)
        {
            long draw = Bits(31);
            if (draw - draw % bound + bound - 1 < 1L << 31)
                return (int)(draw % bound);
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

    private int Bits(int count) => (int)((state = (state * Multiplier + 11) & Mask) >> (48 - count));
}

/// <summary>The masters from which the world and then the bidders open their streams.</summary>
internal sealed record Streams(JavaRandom World, JavaRandom Bidders)
{
    /// <summary>One master for both, as in all the papers.</summary>
    public static Streams Standard(long seed)
    {
        var master = new JavaRandom(seed);
        return new(master, master);
    }
}
