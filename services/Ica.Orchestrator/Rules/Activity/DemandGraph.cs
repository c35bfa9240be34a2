namespace Ica.Orchestrator.Rules.Activity;

/// <summary>
/// Revealed preference (GARP). A round with prices p and demand x has an edge to each demanded bundle y, of weight
/// p.(y - x). Some valuation explains all the demands exactly if no cycle is negative.
/// </summary>
/// <param name="earlier">The closed rounds, in order. They have no negative cycle among themselves.</param>
/// <param name="prices">Those of the round after them.</param>
internal sealed class DemandGraph(ClockChoice[] earlier, double[] prices) : IActivityRule
{
    private readonly Bundle[] bundles = [.. earlier.Select(choice => choice.Demand).Distinct()];
    private readonly ILookup<Bundle, ClockChoice> choicesOf = earlier.ToLookup(choice => choice.Demand);
    private readonly Dictionary<ClockChoice, Swap[]> knownSwaps = [];

    /// <summary>Clock prices never fall, so demanding nothing closes no negative cycle.</summary>
    public string? Objection(Bundle demand) => demand.IsEmpty ? null : NegativeCycleWith(demand)?.Explain();

    /// <summary>
    /// The negative cycle with the fewest rounds that the demand would close, or null. This is Bellman-Ford from the
    /// demand's round: each pass lengthens by one round the chains that the pass before improved.
    /// </summary>
    public SwapChain? NegativeCycleWith(Bundle demand)
    {
        var latest = new ClockChoice(earlier.Length + 1, prices, demand);
        var cheapest = bundles.ToDictionary(bundle => bundle, bundle => SwapChain.Empty.Then(Swap.Of(latest, bundle)));

        SwapChain[] improved = [.. cheapest.Values];
        for (var pass = 0; pass < bundles.Length && improved.Length > 0; pass++)
        {
            var cycle = improved.SelectMany(chain => Closed(chain, demand)).MinBy(closed => closed.ExtraCost);
            if (cycle is { ExtraCost.Digits.Sign: < 0 })
                return cycle;

            improved = Lengthen(improved, cheapest);
        }

        return null;
    }

    private IEnumerable<SwapChain> Closed(SwapChain chain, Bundle demand) =>
        choicesOf[chain.End].Select(choice => chain.Then(Swap.Of(choice, demand)));

    /// <summary>Notes each longer chain that is the cheapest so far to its bundle, and gives those.</summary>
    private SwapChain[] Lengthen(SwapChain[] chains, Dictionary<Bundle, SwapChain> cheapest)
    {
        var reached = new HashSet<Bundle>();
        foreach (var chain in chains)
        {
            foreach (var swap in choicesOf[chain.End].SelectMany(SwapsOf))
            {
                var extraCost = chain.ExtraCost + swap.ExtraCost;
                if (extraCost.CompareTo(cheapest[swap.Taken].ExtraCost) >= 0)
                    continue;

                cheapest[swap.Taken] = chain.Then(swap);
                reached.Add(swap.Taken);
            }
        }

        return [.. bundles.Where(reached.Contains).Select(bundle => cheapest[bundle])];
    }

    private Swap[] SwapsOf(ClockChoice choice)
    {
        if (!knownSwaps.TryGetValue(choice, out var swaps))
            knownSwaps[choice] = swaps = [.. bundles.Select(bundle => Swap.Of(choice, bundle))];
        return swaps;
    }
}
