using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Simplex;

namespace Ica.Solver.Bids.Tree;

/// <summary>
/// Goes through the allocations bidder by bidder, with bundles as sets of bits. Where bundles are large and scattered,
/// few fit together and the relaxation says little, so this beats branch and cut. It has two cheap bounds: the bidders'
/// highest bids, and their highest profits plus the price of the goods that anyone can still use.
/// </summary>
internal sealed class Enumeration
{
    private const int WordBits = 64;
    private const int WorkPerNode = 60;
    private const int WorkPerCandidate = 12;
    private const int Probes = 200;

    private readonly Packing packing;
    private readonly Incumbent incumbent;
    private readonly Effort effort;
    private readonly int words;
    private readonly double[] prices;
    private readonly Option[] options;

    /// <summary>The goods of each option, one after the other.</summary>
    private readonly ulong[] bundles;

    private readonly ulong[] wanted;
    private readonly List<Level> levels = [];

    /// <summary>More than rounding can take from a bound.</summary>
    private readonly double margin;

    private int depth;
    private double cutoff;

    /// <param name="packing">One that this <see cref="Suits"/>.</param>
    public Enumeration(Packing packing, RowPrices goodPrices, Incumbent incumbent, Effort effort)
    {
        this.packing = packing;
        this.incumbent = incumbent;
        this.effort = effort;

        var shift = goodPrices.Shift - packing.Shift;
        int[] goods = [.. Enumerable.Range(0, packing.Rows.Length).Where(i => packing.Rows[i].Kind == RowKind.Good)];
        prices = [.. goods.Select(i => Math.ScaleB(goodPrices.ByKey[packing.Rows[i].Key], shift))];
        prices = [.. prices.Select(price => price > 0 ? Math.Min(price, 1) : 0)];
        words = goods.Length / WordBits + 1;
        wanted = new ulong[words];
        margin = PriceBound.Roundoff * packing.VariableCount * packing.VariableCount;

        options = [.. Enumerable.Range(0, packing.ColumnCount).Select(OptionOf)];
        options = [.. options.OrderBy(option => option.Bidder).ThenByDescending(option => option.Cost)];
        bundles = new ulong[options.Length * words];
        PriceBundles(goods);

        var top = LevelAt(0);
        for (var k = 0; k < options.Length; k++)
            top.Candidates[top.Count++] = k;
        Bound(top);
    }

    public bool IsDone => depth < 0;

    /// <summary>Every good has one unit.</summary>
    public static bool Suits(Packing packing) => packing.Rows.All(row => row.Limit == 1 && row.Kind != RowKind.Cut);

    /// <summary>Before <see cref="Run"/>: its work, estimated from random paths (Knuth 1975).</summary>
    public double EstimateWork()
    {
        ReadCutoff();
        var rng = new Rng(seed: 1);
        var total = 0.0;
        for (var probe = 0; probe < Probes; probe++)
        {
            var paths = 1.0;
            for (var at = 0; ; at++)
            {
                var level = levels[at];
                var promising = Enumerable.Range(0, level.Count).Where(k => IsPromising(level, k)).ToArray();
                if (promising.Length == 0)
                    break;

                paths *= promising.Length;
                total += paths * Expand(level, promising[rng.Below(promising.Length)], LevelAt(at + 1));
            }
        }

        return total / Probes;
    }

    /// <param name="end">The count of work at which the turn ends.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(long end)
    {
        ReadCutoff();
        while (depth >= 0 && effort.Done < end)
        {
            var level = levels[depth];
            if (level.Next == level.Count || level.Cost + level.Bounds[level.Next] < cutoff)
            {
                depth--;
                continue;
            }

            var position = level.Next++;
            if (!IsPromising(level, position))
                continue;

            var below = LevelAt(++depth);
            effort.Add(Expand(level, position, below));
            if (below.Cost >= cutoff)
                OfferPath();
        }
    }

    private void ReadCutoff() => cutoff = packing.CostToBeat(incumbent.Weight) - margin;

    private Option OptionOf(int column)
    {
        var rows = packing.Entries[column].Select(entry => entry.Row);
        var bidder = rows.FirstOrDefault(i => packing.Rows[i].Kind == RowKind.Bidder, packing.Rows.Length + column);
        return new(column, bidder, packing.Costs[column], Profit: packing.Costs[column]);
    }

    private void PriceBundles(int[] goodRows)
    {
        for (var k = 0; k < options.Length; k++)
        {
            foreach (var entry in packing.Entries[options[k].Column])
            {
                var good = Array.BinarySearch(goodRows, entry.Row);
                if (good < 0)
                    continue;

                bundles[k * words + good / WordBits] |= 1UL << good;
                options[k].Profit -= prices[good];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Level LevelAt(int at)
    {
        if (at == levels.Count)
            levels.Add(new(options.Length));
        return levels[at];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPromising(Level level, int position)
    {
        var withOthers = options[level.Candidates[position]].Cost + level.Bounds[level.NextBidder[position]];
        return level.Cost + double.MinNative(withOthers, level.Bounds[position]) >= cutoff;
    }

    /// <summary>Takes a candidate, and lists those of later bidders that fit beside it. Gives the work done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Expand(Level level, int position, Level below)
    {
        var taken = level.Candidates[position];
        var rest = level.Candidates.AsSpan(level.NextBidder[position]..level.Count);

        var kept = below.Candidates;
        var work = WorkPerNode;
        for (var word = 0; word < words; word++)
        {
            var goods = bundles[taken * words + word];
            var count = 0;
            foreach (var k in rest)
            {
                kept[count] = k;
                count += (bundles[k * words + word] & goods) == 0 ? 1 : 0;
            }

            work += 2 * rest.Length;
            rest = kept.AsSpan(0, count);
        }

        below.Count = rest.Length;
        below.Next = 0;
        below.Cost = level.Cost + options[taken].Cost;

        var costOfAll = below.Cost;
        foreach (var k in rest)
            costOfAll += options[k].Cost;
        if (costOfAll < cutoff)
            below.Count = 0;
        else
            Bound(below);
        return work + WorkPerCandidate * below.Count;
    }

    /// <summary>Bounds what the candidates from each position on can add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bound(Level level)
    {
        Array.Clear(wanted);
        level.Bounds[level.Count] = 0;
        var bidder = -1;
        var nextBidder = level.Count;
        double byCosts = 0,
            byPrices = 0,
            highestCost = 0,
            highestProfit = 0;
        for (var position = level.Count - 1; position >= 0; position--)
        {
            var k = level.Candidates[position];
            var option = options[k];
            if (option.Bidder != bidder)
            {
                bidder = option.Bidder;
                nextBidder = position + 1;
                byCosts += highestCost;
                byPrices += highestProfit;
                highestProfit = 0;
            }

            highestCost = option.Cost;
            highestProfit = double.MaxNative(highestProfit, option.Profit);
            for (var word = 0; word < words; word++)
            {
                for (var added = bundles[k * words + word] & ~wanted[word]; added != 0; added &= added - 1)
                    byPrices += prices[word * WordBits + BitOperations.TrailingZeroCount(added)];
                wanted[word] |= bundles[k * words + word];
            }

            level.NextBidder[position] = nextBidder;
            level.Bounds[position] = double.MinNative(byCosts + highestCost, byPrices + highestProfit);
        }
    }

    private void OfferPath()
    {
        var path = levels.Take(depth).Select(level => options[level.Candidates[level.Next - 1]].Column);
        incumbent.Offer(packing, [.. path]);
        effort.Add(WorkPerNode * depth);
        ReadCutoff();
    }

    private record struct Option(int Column, int Bidder, double Cost, double Profit);

    /// <summary>The options that fit beside those taken above, by bidder and falling cost.</summary>
    private sealed class Level(int capacity)
    {
        public int[] Candidates { get; } = new int[capacity];

        /// <summary>By position: where the next bidder's candidates start.</summary>
        public int[] NextBidder { get; } = new int[capacity];

        public double[] Bounds { get; } = new double[capacity + 1];

        public int Count { get; set; }

        public int Next { get; set; }

        /// <summary>Of the options taken above.</summary>
        public double Cost { get; set; }
    }
}

/// <summary>Prices by the key of a row, in weight over 2^Shift.</summary>
internal sealed record RowPrices(Dictionary<long, double> ByKey, int Shift);
