namespace Ica.Valuation.Domains.Stress;

/// <summary>
/// What the stress domains share. They have 16 items and 8 bidders, and a structure that the site model's kernel was
/// not built for.
/// </summary>
internal static class StressWorld
{
    public const int Items = 16;

    public static BidderType OnlyType { get; } = new("default", Standard: 8, Most: 50);

    public static Catalogue PlainItems { get; } = Catalogue.Of(Enumerable.Repeat(1, Items));

    public static World Draw(Catalogue catalogue, long seed, BidderMix mix, Func<Rng, TrueBidder> drawBidder)
    {
        var bidders = mix.Types(OnlyType).Select((_, i) => drawBidder(Rng.For(seed, "bidder", i)));
        return new TabulatedWorld(catalogue, [.. bidders]);
    }
}
