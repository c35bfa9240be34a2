using System.Collections.Immutable;

namespace Ica.Orchestrator.Rules.Activity;

/// <summary>An edge of the <see cref="DemandGraph"/>: taking another bundle than a round's demand.</summary>
internal sealed record Swap(int Round, Bundle Taken, ExactAmount ExtraCost)
{
    public static Swap Of(ClockChoice choice, Bundle taken) => new(choice.Round, taken, choice.ExtraCostOf(taken));
}

/// <summary>
/// Swaps of which each takes the demand of the next one's round. In a cycle, the last takes that of the first, so the
/// bidder ends up with the same bundles. If that costs less, its demands cannot all have been its best.
/// </summary>
internal sealed record SwapChain(ImmutableList<Swap> Swaps, ExactAmount ExtraCost)
{
    /// <summary>More would not fit an error's message.</summary>
    private const int MostSwapsExplained = 4;

    public static SwapChain Empty { get; } = new([], default);

    public Bundle End => Swaps[^1].Taken;

    public SwapChain Then(Swap swap) => new(Swaps.Add(swap), ExtraCost + swap.ExtraCost);

    /// <summary>A negative cycle in words for the bidder. It starts in the open round.</summary>
    public string Explain()
    {
        var explained = Enumerable.Range(0, Math.Min(Swaps.Count, MostSwapsExplained)).Select(ExplainSwap);
        var rest = Swaps.Count > MostSwapsExplained ? $"; and so on through {Swaps.Count} rounds" : "";
        return $"contradicts your earlier demands: {string.Join("; ", explained)}{rest}. "
            + $"So the same bundles could be had for {InWords(ExtraCost)}; choose another demand";
    }

    private string ExplainSwap(int position)
    {
        var swap = Swaps[position];
        var isLast = position == Swaps.Count - 1;
        var taken = isLast ? "this demand" : $"your demand of round {Swaps[position + 1].Round}";
        return position == 0
            ? $"{taken} costs {InWords(swap.ExtraCost)} than this one now"
            : $"in round {swap.Round}, {taken} cost {InWords(swap.ExtraCost)} than your choice";
    }

    private static string InWords(ExactAmount extraCost)
    {
        var amount = extraCost.ToDouble();
        return amount < 0 ? $"{-amount} less" : $"{amount} more";
    }
}
