using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Support;

/// <summary>Small random winner determination problems, and brute force for them.</summary>
internal static class Markets
{
    public static Catalogue Catalogue(Rng rng, int mostGoods = 4) =>
        new(
            Enumerable
                .Range(0, 1 + rng.Below(mostGoods))
                .Select(g => new Good($"g{g}", 1 + rng.Below(2)) { ReservePrice = rng.Below(5) == 0 ? 0.25 : 0 })
        );

    public static Bundle Bundle(Catalogue catalogue, Rng rng) =>
        Core.Bundle.FromCounts([.. catalogue.Units.Select(units => rng.Below(units + 1))]);

    public static Bundle[] AllBundles(Catalogue catalogue) =>
        [
            .. catalogue
                .Units.Aggregate(
                    (IEnumerable<int[]>)
                        [
                            [],
                        ],
                    (starts, units) =>
                        starts.SelectMany(start =>
                            Enumerable.Range(0, units + 1).Select(count => (int[])[.. start, count])
                        )
                )
                .Select(counts => Core.Bundle.FromCounts(counts)),
        ];

    /// <summary>Large biases make some units dead and some always on.</summary>
    public static Network Network(int inputs, Rng rng, bool monotone = false, int width = 4)
    {
        var (layers, bounded) = (new List<Layer>(), monotone || rng.Below(4) == 0);
        for (var left = rng.Below(4); left >= 0; inputs = layers[^1].Units, left--)
        {
            var units = left == 0 ? 1 : 1 + rng.Below(width);
            layers.Add(
                new(
                    Draw(units * inputs, () => rng.Uniform(monotone ? 0 : -1, 1.3)),
                    Draw(units, () => rng.Below(8) switch
                        {
                            0 => -50,
                            1 when !monotone => 8,
                            2 => 0,
                            _ => rng.Uniform(-1, monotone ? 0 : 1),
                        }),
                    bounded && left > 0 ? Draw(units, () => rng.Uniform(0.2, 1.5)) : [],
                    left == 0 && (monotone || rng.Below(3) == 0)
                )
            );
        }

        return new(layers, rng.Uniform(0.5, 3));

        static float[] Draw(int count, Func<double> next) => [.. Enumerable.Range(0, count).Select(_ => (float)next())];
    }

    public static ValueModel Model(string kind, Catalogue catalogue, Rng rng) =>
        kind switch
        {
            "network" or "monotone" => Network(catalogue.Count, rng, kind == "monotone"),
            "quadratic" => new QuadraticForm(
                Numbers(catalogue.Count, rng),
                rng.Below(4) == 0 ? [] : Numbers(catalogue.Count * (catalogue.Count + 1) / 2, rng)
            ),
            "kernel" => new KernelExpansion(
                [.. Enumerable.Range(0, 4).Select(_ => Bundle(catalogue, rng))],
                Numbers(4, rng),
                0.3,
                rng.Below(2) == 0
            ),
            "packages" => new PackageModel(
                [
                    .. Enumerable
                        .Range(0, rng.Below(5))
                        .Select(_ => new Report(Bundle(catalogue, rng), rng.Uniform(0, 3)))
                        .Where(package => !package.Bundle.IsEmpty),
                ],
                rng.Below(3) * 0.1
            ),
            _ => new XorBids([
                .. Enumerable
                    .Range(0, rng.Below(6))
                    .Select(_ => new Report(Bundle(catalogue, rng), rng.Below(8)))
                    .Where(bid => !bid.Bundle.IsEmpty),
            ]),
        };

    public static V1.SolveRequest Request(Catalogue catalogue, IEnumerable<ValueModel> models) =>
        new()
        {
            Catalogue = catalogue.ToMessage(),
            Bidders =
            {
                models.Select((model, i) => new V1.ModelledBidder { Name = $"b{i}", Model = model.ToMessage() }),
            },
            Problems = { new V1.Problem() },
            Settings = new(),
        };

    /// <summary>With limits, an absent bidder and excluded bundles, each some of the time.</summary>
    public static V1.SolveRequest Random(string kind, Rng rng, int mostBidders = 3)
    {
        var catalogue = Catalogue(rng);
        var request = Request(
            catalogue,
            Enumerable.Range(0, 1 + rng.Below(mostBidders)).Select(_ => Model(kind, catalogue, rng)).ToArray()
        );
        foreach (var (i, bidder) in request.Bidders.Index())
        {
            if (rng.Below(4) == 0)
                bidder.Limits.Add(
                    new V1.AllocationLimit
                    {
                        Goods = { catalogue.Goods.Where(_ => rng.Below(2) == 0).Select(good => good.Name) },
                        MaxUnits = rng.Below(3),
                    }
                );
            if (rng.Below(3) == 0 && kind != "bids")
                request
                    .Problems[0]
                    .Exclusions.Add(
                        new V1.Exclusion
                        {
                            Bidder = i,
                            Bundles = { Enumerable.Range(0, 6).Select(_ => Bundle(catalogue, rng).ToMessage()) },
                        }
                    );
            if (rng.Below(8) == 0)
                request.Problems[0].AbsentBidders.Add(i);
        }

        return request;
    }

    /// <summary>The best objective over all allocations; minus infinity if there is none.</summary>
    public static double BruteForce(Market market, Problem problem)
    {
        var all = AllBundles(market.Catalogue);
        return Best(0, []);

        double Best(int next, Bundle[] taken)
        {
            if (!market.Catalogue.Supplies(taken))
                return double.NegativeInfinity;
            if (next == problem.Economy.Length)
                return 0;
            var bidder = market.Bidders[problem.Economy[next]];
            var options = bidder.Model is XorBids bids
                ? bids.Bids.Select(bid => bid.Bundle).Append(Core.Bundle.Empty)
                : all;
            return options
                .Where(bundle =>
                    bidder.Limits.Allow(bundle) && !problem.Excluded[problem.Economy[next]].Contains(bundle)
                )
                .Select(bundle =>
                    bidder.Model.Value(bundle)
                    - bundle.Cost(market.Catalogue.ReservePrices)
                    + Best(next + 1, [.. taken, bundle])
                )
                .DefaultIfEmpty(double.NegativeInfinity)
                .Max();
        }
    }

    /// <summary>A problem that no MIP solver finishes while a test waits.</summary>
    public static V1.SolveRequest Hard(V1.Method method)
    {
        var rng = new Rng(5);
        var request = Request(
            Core.Catalogue.Of(Enumerable.Repeat(1, 20)),
            Enumerable
                .Range(0, 8)
                .Select(_ => new Network([Dense(20, 96), Dense(96, 96), Dense(96, 1) with { Linear = true }]))
                .ToArray()
        );
        request.Settings = new() { Method = method, Effort = 10_000 };
        return request;

        Layer Dense(int inputs, int units) =>
            new([.. Numbers(inputs * units, rng).Select(weight => (float)(weight - 0.25) / 3)], new float[units], []);
    }

    private static double[] Numbers(int count, Rng rng) =>
        [.. Enumerable.Range(0, count).Select(_ => rng.Uniform(-1, 1.5))];
}
