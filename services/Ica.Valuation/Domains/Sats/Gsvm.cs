namespace Ica.Valuation.Sats;

/// <summary>The global synergy value model (Goeree and Holt 2010): every further item raises the value of all by 20%.</summary>
internal static class Gsvm
{
    private const int NationalItems = 12;
    private const int RegionalItems = 6;

    private static readonly Catalogue Goods = new(
        Enumerable
            .Range(0, NationalItems + RegionalItems)
            .Select(j =>
            {
                var (first, size) = j < NationalItems ? (0, NationalItems) : (NationalItems, RegionalItems);
                return new Good(j.ToString())
                {
                    Labels = new Dictionary<string, string>
                    {
                        ["circle"] = j < NationalItems ? "national" : "regional",
                    },
                    Neighbours = [.. new[] { 1, size - 1 }.Select(step => first + (j - first + step) % size).Order()],
                };
            })
    );

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.Open();
        var types = mix.Types(("regional", 6, 24), ("national", 1, 6));
        return new TabulatedWorld(
            Goods,
            [
                .. types.Select(
                    (type, i) =>
                        DrawBidder(streams.Bidders.Open(), type, i % RegionalItems, variant == V1.Variant.Current)
                ),
            ]
        );
    }

    private static Bidder DrawBidder(JavaRandom stream, string type, int position, bool current)
    {
        var national = type == "national";
        int[] interest = national
            ? [.. Enumerable.Range(0, NationalItems)]
            :
            [
                .. Enumerable
                    .Range(2 * position, 4)
                    .Select(j => j % NationalItems)
                    .Concat([NationalItems + position, NationalItems + (position + 1) % RegionalItems])
                    .Order(),
            ];
        var values = new double[Goods.Count];
        foreach (var j in interest)
            values[j] = stream.Uniform(0, (national ? 10 : 20) * (j is >= 4 and <= 7 ? 2 : 1));

        int[] all = [.. Enumerable.Range(0, Goods.Count)];
        return new(type, interest, values, current ? interest : all)
        {
            Limits =
                !current ? []
                : national ? [new(all[NationalItems..], 0)]
                : [new(all, 4)],
        };
    }

    /// <param name="Counted">The items that add synergy.</param>
    internal sealed record Bidder(string Type, int[] ItemsOfInterest, double[] BaseValues, int[] Counted)
        : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var (held, sum) = (0, 0.0);
            foreach (var j in Counted)
                (held, sum) = (held + counts[j], sum + counts[j] * BaseValues[j]);
            return (1 + 0.2 * (held - 1)) * sum;
        }
    }
}
