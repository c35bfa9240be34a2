using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// The best allocation of values that add up over blocks. Each block is shared out on its own, exactly.
/// </summary>
internal static class BlockAllocation
{
    /// <param name="values">By bidder, block and holding; null for a bidder outside the economy.</param>
    public static Allocation Best(IReadOnlyList<Block> blocks, IReadOnlyList<double[][]?> values, int[] supply)
    {
        int[][] counts = [.. values.Select(_ => new int[supply.Length])];
        foreach (var (index, block) in blocks.Index())
        {
            var holdings = Share(block, [.. values.Select(own => own?[index])]);
            foreach (var (k, good) in block.Goods.Index())
            {
                for (var bidder = 0; bidder < counts.Length; bidder++)
                    counts[bidder][good] = block.Counts[holdings[bidder]][k];

                // Units that do not fill a lot go to the largest holder.
                var largestHolder = counts.MaxBy(own => own[good])!;
                if (largestHolder[good] > 0)
                    largestHolder[good] += supply[good] - block.Counts[^1][k];
            }
        }

        return new Allocation([.. counts.Select(own => Bundle.FromCounts(own))]);
    }

    /// <summary>welfare[i][s] = max over holdings h within s of welfare[i - 1][s - h] + value[i][h].</summary>
    private static int[] Share(Block block, double[]?[] values)
    {
        int[][] within = [.. Enumerable.Range(0, block.Size).Select(block.Space.Within)];
        int[][] bestHolding = [.. values.Select(_ => new int[block.Size])];
        var welfare = new double[block.Size];
        foreach (var (bidder, own) in values.Index())
        {
            if (own is not null)
                welfare = WithBidder(welfare, own, within, bestHolding[bidder]);
        }

        var holdings = new int[values.Length];
        var left = block.Space.Full;
        for (var bidder = values.Length - 1; bidder >= 0; bidder--)
        {
            holdings[bidder] = bestHolding[bidder][left];
            left -= holdings[bidder];
        }

        return holdings;
    }

    private static double[] WithBidder(double[] before, double[] values, int[][] within, int[] bestHolding)
    {
        double[] after = [.. before];
        for (var stock = 0; stock < after.Length; stock++)
        {
            foreach (var holding in within[stock])
            {
                var welfare = before[stock - holding] + values[holding] - values[0];
                if (welfare > after[stock])
                {
                    after[stock] = welfare;
                    bestHolding[stock] = holding;
                }
            }
        }

        return after;
    }
}
