namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// How well sets of goods explain all bidders' choices as blocks. It counts the work that this takes.
/// </summary>
internal sealed class BlockEvidence(Market market, double[] prices, double misjudgement)
{
    private readonly Dictionary<Bundle, double> known = [];
    private readonly int choices = market.Bidders.Sum(bidder => bidder.Choices.Length);

    /// <summary>The squared holdings of each set that was weighed, times the choices.</summary>
    public double Work { get; private set; }

    /// <summary>The logarithm of the chance of the choices within these goods.</summary>
    public double Of(IEnumerable<int> goods)
    {
        var key = Bundle.Of(goods);
        if (key.IsEmpty)
            return 0;
        if (known.TryGetValue(key, out var evidence))
            return evidence;

        var prior = new BlockPrior(new Block([.. key.Goods], market.Supply, prices));
        Work += (double)prior.Covariance.Length * choices;
        known[key] = market.Bidders.Sum(bidder => new BlockBelief(prior, bidder, misjudgement).LogEvidence);
        return known[key];
    }

    /// <summary>How much better the goods explain the choices as one block than one by one.</summary>
    public double GainOf(int[] goods) => Of(goods) - goods.Sum(good => Of([good]));
}
