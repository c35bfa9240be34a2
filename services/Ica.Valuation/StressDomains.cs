namespace Ica.Valuation;

/// <summary>Three domains of 16 items and 8 bidders whose structure the site model's kernel was not built for.</summary>
internal static class StressDomains
{
    private const int Items = 16;
    private const int Hours = Items / 2;

    private static readonly Catalogue Plain = Catalogue.Of(Enumerable.Repeat(1, Items));

    private static readonly Catalogue Airports = new(
        Enumerable
            .Range(0, Items)
            .Select(j => new Good($"{(j < Hours ? "take-off" : "landing")} {j % Hours}")
            {
                Labels = new Dictionary<string, string>
                {
                    ["airport"] = j < Hours ? "origin" : "destination",
                    ["hour"] = $"{j % Hours}",
                },
                Neighbours = [.. new[] { j - 1, j + 1 }.Where(other => other >= 0 && other / Hours == j / Hours)],
            })
    );

    /// <summary>An airline has two flights. Each needs a take-off slot and the landing slot one or two hours later, and loses 30% per hour of shift.</summary>
    public static World Slots(long seed, BidderMix mix) => Draw(Airports, seed, mix, rng =>
        {
            var flights = Enumerable
                .Range(0, 2)
                .Select(_ => (Length: 1 + rng.Below(2), Hour: rng.Below(Hours - 2), Worth: rng.Uniform(20, 100)))
                .ToArray();
            (int Mask, double Value)[][] options =
            [
                .. flights.Select(flight =>
                    Enumerable
                        .Range(0, Hours - flight.Length)
                        .Select(hour =>
                            (
                                1 << hour | 1 << (Hours + hour + flight.Length),
                                flight.Worth * (1 - 0.3 * Math.Abs(hour - flight.Hour))
                            )
                        )
                        .Where(option => option.Item2 > 0)
                        .Append((0, 0))
                        .ToArray()
                ),
            ];
            return BestWithin([
                .. from a in options[0]
                from b in options[1]
                where (a.Mask & b.Mask) == 0
                select (a.Mask | b.Mask, a.Value + b.Value),
            ]);
        });

    /// <summary>A bidder wants one of three packages of two to four items. A part of one is worth nothing.</summary>
    public static World Packages(long seed, BidderMix mix) =>
        Draw(Plain, seed, mix, rng =>
            BestWithin([
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => rng.Shuffle([.. Enumerable.Range(0, Items)]).Take(2 + rng.Below(3)).Sum(j => 1 << j))
                    .Select(mask => (mask, int.PopCount(mask) * rng.Uniform(10, 30))),
            ])
        );

    /// <summary>Item values add up, but only to the bidder's budget.</summary>
    public static World Budget(long seed, BidderMix mix) => Draw(Plain, seed, mix, rng =>
        {
            var (values, budget) = (
                Enumerable.Range(0, Items).Select(_ => rng.Uniform(0, 20)).ToArray(),
                rng.Uniform(20, 60)
            );
            return held =>
            {
                var sum = 0.0;
                for (; held != 0; held &= held - 1)
                    sum += values[int.TrailingZeroCount(held)];
                return Math.Min(budget, sum);
            };
        });

    private static Func<int, double> BestWithin((int Mask, double Value)[] packages) =>
        held =>
        {
            var best = 0.0;
            foreach (var (mask, value) in packages)
                best = (held & mask) == mask ? Math.Max(best, value) : best;
            return best;
        };

    private static TabulatedWorld Draw(
        Catalogue catalogue,
        long seed,
        BidderMix mix,
        Func<Rng, Func<int, double>> draw
    ) =>
        new(
            catalogue,
            [.. mix.Types(("default", 8, 50)).Select((type, i) => new Bidder(type, draw(Rng.For(seed, "bidder", i))))]
        );

    /// <param name="OfMask">The value of the items whose bits are set.</param>
    private sealed record Bidder(string Type, Func<int, double> OfMask) : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var held = 0;
            for (var j = 0; j < counts.Length; j++)
                held |= counts[j] << j;
            return OfMask(held);
        }
    }
}
