using static Ica.Valuation.Sats.Mrvm;

namespace Ica.Valuation.Sats;

/// <summary>
/// Exact demands and optima in MRVM. Regions are linked only through the national bidders' coverage, so once each
/// such bidder has a level (no region missing, at most one, any number) the rest is a recursion over regions.
/// </summary>
internal sealed class MrvmWorld(double[] baseCapacities, Bidder[] bidders) : World(Goods, bidders)
{
    private static readonly int[][] Parts = [.. Enumerable.Range(0, Holdings.Size).Select(Holdings.Within)];

    public double[] BaseCapacities { get; } = baseCapacities;

    public override int[] Items(int good) =>
        [
            .. Enumerable
                .Range(0, Catalogue.Units[good])
                .Select(lot => Regions * (2 * (good % Bands) + lot) + good / Bands),
        ];

    public override IReadOnlyList<Bundle> Demand(int bidder, double[] prices, int count)
    {
        var (coverage, values) = (bidders[bidder].Coverage, bidders[bidder].RegionValues);
        var found = new List<Partial>();
        for (var level = 0; level < coverage.Length; level++)
        {
            // The best partial bundles, by the number of regions missing so far.
            List<Partial>[] best =
            [
                [new(0, 0, null)],
                .. coverage.Skip(1).Select(_ => new List<Partial>()),
            ];
            for (var r = 0; r < Regions; r++)
            {
                var (costs, before, region, factor) = (
                    Holdings.Costs(prices.AsSpan(Bands * r)),
                    best,
                    values[r],
                    coverage[level]
                );
                best =
                [
                    .. coverage.Select(
                        (_, missing) =>
                            (
                                from had in Enumerable.Range(0, coverage.Length)
                                from holding in Enumerable.Range(0, Holdings.Size)
                                where Math.Min(had + (holding == 0 ? 1 : 0), coverage.Length - 1) == missing
                                from start in before[had]
                                select new Partial(
                                    start.Profit + factor * region[holding] - costs[holding],
                                    holding,
                                    start
                                )
                            )
                                .OrderByDescending(partial => partial.Profit)
                                .Take(count)
                                .ToList()
                    ),
                ];
            }

            found.AddRange(best[level]);
        }

        return
        [
            .. found
                .OrderByDescending(partial => partial.Profit)
                .Take(count)
                .Select(partial => ToBundle(partial.Holdings())),
        ];
    }

    protected override (Bundle[] Bundles, double[]? WelfareWithout) Allocate(
        bool withMarginals,
        CancellationToken cancel
    ) =>
        (
            Best(bidders, cancel).Bundles(),
            withMarginals
                ? [.. bidders.Select((_, i) => Best([.. bidders.Where((_, j) => j != i)], cancel).Welfare)]
                : null
        );

    private static Bundle ToBundle(IEnumerable<int> holdings) =>
        Bundle.FromCounts([.. holdings.SelectMany(Holdings.CountsAt)]);

    private static Plan Best(Bidder[] economy, CancellationToken cancel)
    {
        IEnumerable<int[]> choices =
        [
            [],
        ];
        foreach (var bidder in economy)
            choices = choices.SelectMany(levels => bidder.Coverage.Select((_, level) => (int[])[.. levels, level]));
        return choices.Select(levels => BestAt(economy, levels, cancel)).MaxBy(plan => plan.Welfare)!;
    }

    private static Plan BestAt(Bidder[] economy, int[] levels, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        int[] excusable = [.. Enumerable.Range(0, economy.Length).Where(i => levels[i] == 1)];
        var sets = 1 << excusable.Length;

        // Indexed by the set of level-1 bidders that have used their one missing region.
        Plan[] plans = [.. Enumerable.Range(0, sets).Select(_ => new Plan(0, []))];
        for (var r = 0; r < Regions; r++)
        {
            var (before, region) = (plans, r);
            var splits = Enumerable
                .Range(0, sets)
                .Select(excused =>
                    Split(economy, levels, region, i =>
                        levels[i] == economy[i].Coverage.Length - 1
                        || (levels[i] == 1 && (excused >> Array.IndexOf(excusable, i) & 1) == 1)
                    )
                )
                .ToArray();
            plans =
            [
                .. Enumerable
                    .Range(0, sets)
                    .Select(used =>
                        Enumerable
                            .Range(0, sets)
                            .Where(now => (now & ~used) == 0)
                            .Select(now => new Plan(
                                before[used & ~now].Welfare + splits[now].Welfare,
                                [.. before[used & ~now].Regions, splits[now].Holdings]
                            ))
                            .MaxBy(plan => plan.Welfare)!
                    ),
            ];
        }

        return plans[^1];
    }

    /// <summary>The best division of one region's lots.</summary>
    private static (double Welfare, int[] Holdings) Split(
        Bidder[] economy,
        int[] levels,
        int region,
        Func<int, bool> mayGoWithout
    )
    {
        var (welfare, choice) = (new double[economy.Length + 1, Holdings.Size], new int[economy.Length, Holdings.Size]);
        for (var i = 0; i < economy.Length; i++)
        {
            var (values, factor, first) = (
                economy[i].RegionValues[region],
                economy[i].Coverage[levels[i]],
                mayGoWithout(i) ? 0 : 1
            );
            for (var supply = 0; supply < Holdings.Size; supply++)
            {
                welfare[i + 1, supply] = double.NegativeInfinity;
                foreach (var own in Parts[supply].AsSpan(first))
                {
                    var total = factor * values[own] + welfare[i, supply - own];
                    if (total > welfare[i + 1, supply])
                        (welfare[i + 1, supply], choice[i, supply]) = (total, own);
                }
            }
        }

        var holdings = new int[economy.Length];
        for (int i = economy.Length - 1, left = Holdings.Full; i >= 0; left -= holdings[i--])
            holdings[i] = choice[i, left];
        return (welfare[economy.Length, Holdings.Full], holdings);
    }

    /// <param name="Regions">For each region so far, each bidder's holding.</param>
    private sealed record Plan(double Welfare, int[][] Regions)
    {
        public Bundle[] Bundles() =>
            [.. Regions[0].Select((_, i) => ToBundle(Regions.Select(holdings => holdings[i])))];
    }

    private sealed record Partial(double Profit, int Holding, Partial? Before)
    {
        public IEnumerable<int> Holdings() => Before is null ? [] : Before.Holdings().Append(Holding);
    }
}
