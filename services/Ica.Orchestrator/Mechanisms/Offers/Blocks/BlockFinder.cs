using Ica.Core.Sites;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// Finds the goods that bidders value together, from all their choices. Candidates are the catalogue's sites, and sets
/// of goods that resolve each other's contradictions. Those with the most evidence become blocks.
/// </summary>
internal sealed class BlockFinder(Market market, double[] prices, double misjudgement)
{
    private const int Passes = 3;

    /// <summary>The log evidence by which a block must beat its goods taken one by one.</summary>
    private const double LeastGain = 5;

    /// <summary>
    /// Before the last pass, a block must gain this share of the best one's, or wait for better partners.
    /// </summary>
    private const double LeastGainShare = 0.3;

    // From each good, a beam search adds one good at a time, and proposes the best few sets of each size.
    private const int BeamWidth = 12;
    private const int ProposalsPerSize = 3;
    private const int MostPartners = 48;

    // A set is proposed if it keeps less than this share of its goods' contradictions. A few are added to both counts.
    private const double MostContradictionShare = 0.9;
    private const int ChanceContradictions = 2;

    /// <summary>Bounds <see cref="BlockEvidence.Work"/>.</summary>
    private const double MostWork = 3e8;

    /// <summary>Bounds the beam searches, counted in the sets that they test.</summary>
    private const int MostTests = 400_000;

    private readonly Contradictions contradictions = new(market);
    private readonly BlockEvidence evidence = new(market, prices, misjudgement);
    private readonly SortedSet<int> free = [.. Enumerable.Range(0, market.Goods)];
    private readonly List<int[]> blocks = [];
    private int tests;

    /// <summary>For each good, the number of its block.</summary>
    public int[] BlockOfGood()
    {
        Accept(CatalogueSites(), leastGainShare: 0);
        for (var pass = 1; pass <= Passes; pass++)
        {
            int[][] proposals = [.. free.SelectMany(GrownFrom).OrderBy(ContradictionShare)];
            if (Accept(proposals, pass == Passes ? 0 : LeastGainShare) == 0)
                break;
        }

        blocks.AddRange(free.Select(good => new[] { good }));

        // If all goods make sense one by one, a repair could only join them by chance.
        if (contradictions.OfGood.Any(count => count > 0))
            new BlockRepair(blocks, market.Supply, evidence, contradictions).Run();

        var blockOfGood = new int[market.Goods];
        foreach (var (number, goods) in blocks.Where(goods => goods.Length > 0).Index())
        {
            foreach (var good in goods)
                blockOfGood[good] = number;
        }

        return blockOfGood;
    }

    private IEnumerable<int[]> CatalogueSites()
    {
        var sites = Grouping.Of(market.History.Sale.Catalogue, "").SelectMany(grouping => grouping.Layout.Sites);
        return sites
            .Select(site => site.Goods)
            .Where(goods => goods.Length > 1 && Block.IsSmallEnough(goods, market.Supply));
    }

    /// <summary>Makes blocks of the best candidates that share no good. Gives their number.</summary>
    private int Accept(IEnumerable<int[]> candidates, double leastGainShare)
    {
        var affordable = candidates.TakeWhile(_ => evidence.Work < MostWork);
        Candidate[] ranked = [.. affordable.Select(Weigh).OrderByDescending(candidate => candidate.Gain)];
        var leastGain = Math.Max(LeastGain, leastGainShare * (ranked.FirstOrDefault()?.Gain ?? 0));

        var before = blocks.Count;
        foreach (
            var candidate in ranked.Where(candidate => candidate.Gain > leastGain && free.IsSupersetOf(candidate.Goods))
        )
        {
            blocks.Add(candidate.Goods);
            free.ExceptWith(candidate.Goods);
        }

        return blocks.Count - before;
    }

    private IEnumerable<int[]> GrownFrom(int seed)
    {
        if (contradictions.OfGood[seed] == 0 || tests > MostTests)
            yield break;

        var others = free.Where(good => good != seed);
        int[] partners = [.. others.OrderBy(good => ContradictionShare([seed, good])).Take(MostPartners)];
        int[][] beam =
        [
            [seed],
        ];
        while (beam.Length > 0)
        {
            var larger = beam.SelectMany(goods => Extensions(goods, partners)).DistinctBy(goods => Bundle.Of(goods));
            beam = [.. larger.OrderBy(ContradictionShare).Take(BeamWidth)];
            foreach (var goods in beam.Take(ProposalsPerSize))
            {
                if (ContradictionShare(goods) < MostContradictionShare)
                    yield return goods;
            }
        }
    }

    private IEnumerable<int[]> Extensions(int[] goods, int[] partners)
    {
        var extended = partners
            .Where(partner => !goods.Contains(partner))
            .Select(int[] (partner) => [.. goods, partner]);
        return extended.Where(larger => Block.IsSmallEnough(larger, market.Supply));
    }

    private double ContradictionShare(int[] goods)
    {
        tests++;
        var apart = goods.Sum(good => contradictions.OfGood[good]);
        return (contradictions.Of(goods) + ChanceContradictions) / (double)(apart + ChanceContradictions);
    }

    private Candidate Weigh(int[] goods) => new([.. goods.Order()], evidence.GainOf(goods));

    private sealed record Candidate(int[] Goods, double Gain);
}
