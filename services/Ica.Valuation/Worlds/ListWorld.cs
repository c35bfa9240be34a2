namespace Ica.Valuation.Worlds;

/// <summary>Values a bundle at the best of its bids that the bundle holds in full.</summary>
internal sealed record ListBidder(string Type, Report[] Bids) : TrueBidder(Type)
{
    public override double Value(ReadOnlySpan<int> counts)
    {
        var best = 0.0;
        foreach (var bid in Bids)
        {
            if (bid.Value > best && bid.Bundle.FitsIn(counts))
                best = bid.Value;
        }

        return best;
    }

    /// <summary>A good alone is mostly worth nothing, so this is the best value per unit of a bid on it.</summary>
    public override double[] UnitValues(int[] supply)
    {
        var values = new double[supply.Length];
        foreach (var bid in Bids)
        {
            foreach (var good in bid.Bundle.Goods)
                values[good] = Math.Max(values[good], bid.Value / bid.Bundle.Size);
        }

        return values;
    }
}

/// <summary>A world whose values are lists of XOR bids. Its optimum comes from <see cref="ListOptima"/>.</summary>
internal sealed class ListWorld(Catalogue catalogue, ListBidder[] bidders) : World(catalogue, bidders)
{
    public IReadOnlyList<ListBidder> Lists => bidders;

    public override bool CountsReservePrices => true;

    /// <summary>Only the listed bundles and the empty one count: any other holds a useless unit.</summary>
    public override IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count)
    {
        var list = bidders[bidder];
        AllocationLimit[] limits = [.. list.Limits, .. shelf.Limits];
        var bids = list.Bids.Prepend(new Report(Bundle.Empty, 0));
        var options = bids.Select(bid => new Option(bid.Bundle, bid.Value - shelf.Cost(bid.Bundle)));
        var allowed = options.Where(option => double.IsFinite(option.Profit) && limits.Allow(option.Bundle));

        var bestFirst = allowed.OrderByDescending(option => option.Profit).ThenBy(option => option.Bundle.Size);
        return [.. bestFirst.Take(count).Select(option => option.Bundle).Distinct()];
    }

    protected override EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel) =>
        throw new InvalidOperationException("The solver service allocates lists of bids.");

    private readonly record struct Option(Bundle Bundle, double Profit);
}
