namespace Ica.Valuation.Domains.Sats;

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
