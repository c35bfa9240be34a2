using Ica.Core.Tables;

namespace Ica.Valuation;

/// <summary>A world small enough to list every bundle's value.</summary>
internal sealed class TabulatedWorld(Catalogue catalogue, IReadOnlyList<TrueBidder> bidders) : World(catalogue, bidders)
{
    private readonly double[]?[] tables = new double[bidders.Count][];

    private BundleSpace Space =>
        field ??=
            BundleSpace.CountBundles(Catalogue.Units) <= Limits.TableBundles
                ? new(Catalogue.Units)
                : throw new InputException(
                    "catalogue",
                    $"exact demands and optima of simulated bidders need a catalogue of at most {Limits.TableBundles} bundles"
                );

    public override IReadOnlyList<Bundle> Demand(int bidder, double[] prices, int count)
    {
        var table = Table(bidder);
        var (low, high) = Space.Split(1024);
        var (lowCosts, highCosts) = (low.Costs(prices), high.Costs(prices.AsSpan(low.Units.Length)));

        // Of equally profitable bundles the lowest index stays, so a bidder takes nothing that it has no use for.
        var best = new PriorityQueue<int, (double Profit, int Earlier)>();
        var bar = double.NegativeInfinity;
        for (int h = 0, index = 0; h < highCosts.Length; h++)
        {
            for (var l = 0; l < lowCosts.Length; l++, index++)
            {
                var profit = table[index] - lowCosts[l] - highCosts[h];
                if (profit <= bar)
                    continue;
                best.Enqueue(index, (profit, -index));
                if (best.Count > count)
                    best.Dequeue();
                if (best.Count == count && best.TryPeek(out _, out var worst))
                    bar = worst.Profit;
            }
        }

        return
        [
            .. best
                .UnorderedItems.OrderByDescending(entry => entry.Priority)
                .Select(entry => Space.BundleAt(entry.Element)),
        ];
    }

    protected override (Bundle[] Bundles, double[]? WelfareWithout) Allocate(
        bool withMarginals,
        CancellationToken cancel
    )
    {
        double[][] all = [.. Bidders.Select((_, i) => Table(i))];
        var programme = new SubsetProgramme(Space);
        var (indices, without) = withMarginals
            ? programme.AllocateWithMarginals(all, cancel)
            : (programme.Allocate(all, cancel)!, default(double[]));
        return ([.. indices.Select(Space.BundleAt)], without);
    }

    private double[] Table(int bidder) => tables[bidder] ??= Tabulate(Bidders[bidder]);

    private double[] Tabulate(TrueBidder bidder)
    {
        var (table, counts, units) = (new double[Space.Size], new int[Catalogue.Count], Catalogue.Units);
        Space.MarkForbidden(table, bidder.Limits, double.NegativeInfinity);
        for (var index = 0; index < table.Length; index++)
        {
            if (table[index] == 0)
                table[index] = bidder.Value(counts);
            for (var g = 0; g < counts.Length && ++counts[g] > units[g]; g++)
                counts[g] = 0;
        }

        return table;
    }
}
