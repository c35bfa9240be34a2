using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>An answered offer, with its prices net of the reserve prices.</summary>
/// <param name="IsOfAllGoods">Whether nothing was withheld.</param>
internal sealed record NetChoice(double[] Prices, int[] Available, Bundle Chosen, bool IsOfAllGoods);

/// <summary>What one bidder's own answers say of its values. All amounts are net of the reserve prices.</summary>
internal sealed class KnownBidder
{
    /// <summary>
    /// A choice that misses the best surplus by less than this share of its value may be due to rounding.
    /// </summary>
    private const double NegligibleRegret = 0.003;

    private readonly Dictionary<Bundle, double> bidsByBundle;

    public KnownBidder(History history, int number)
    {
        var catalogue = history.Sale.Catalogue;
        Number = number;
        Record = history.Records[number];
        Limits = history.IsStruck(number) ? [NothingOf(catalogue)] : history.Sale.Limits[number];
        MostUnits = Limits.MostUnits(catalogue.Units);

        var netBids = Record.Reports.Select(bid =>
            bid with
            {
                Value = bid.Value - bid.Bundle.Cost(catalogue.ReservePrices),
            }
        );
        Bids = [new Report(Bundle.Empty, 0), .. netBids];
        bidsByBundle = Bids.ToDictionary(bid => bid.Bundle, bid => bid.Value);
        Choices = [.. Record.Choices.Select(choice => Net(choice, catalogue))];
    }

    public int Number { get; }

    public BidderRecord Record { get; }

    public AllocationLimit[] Limits { get; }

    /// <summary>The most units of each good that it may win.</summary>
    public int[] MostUnits { get; }

    /// <summary>The empty bundle, and then its bids in order.</summary>
    public Report[] Bids { get; }

    public NetChoice[] Choices { get; }

    /// <summary>The value per unit of its first bid above the reserve prices, or 0.</summary>
    public double FirstValuePerUnit
    {
        get
        {
            var firstBids = Choices.Select(choice => choice.Chosen).Concat(Bids.Select(bid => bid.Bundle));
            var first = firstBids.FirstOrDefault(bundle => BidOn(bundle) > 0);
            return first is null ? 0 : BidOn(first) / first.Size;
        }
    }

    /// <summary>Whether one of its bids would have been a clearly better choice than one that it made.</summary>
    public bool HasMisjudged => Choices.Zip(Surpluses).Any(pair => IsClearlyWorse(pair.First, pair.Second));

    /// <summary>
    /// The best surplus in each of its <see cref="Choices"/>. Where another of its bids would have been a better
    /// choice, that one counts, so a bidder who misjudged is not thought to value less than it has bid.
    /// </summary>
    private double[] Surpluses =>
        field ??= [.. Choices.Select(choice => KnownSurplus(choice.Prices, choice.Available))];

    public double BidOn(Bundle bundle) => bidsByBundle.GetValueOrDefault(bundle);

    /// <summary>The available bid whose value most exceeds its price; the empty one if none does.</summary>
    public Report BestBid(double[] prices, int[] available)
    {
        var best = Bids[0];
        var bestSurplus = 0.0;
        foreach (var bid in Bids)
        {
            var surplus = bid.Value - bid.Bundle.Cost(prices);
            if (surplus > bestSurplus && bid.Bundle.FitsIn(available))
            {
                best = bid;
                bestSurplus = surplus;
            }
        }

        return best;
    }

    /// <summary>The surplus that an offer gives at least.</summary>
    public double KnownSurplus(double[] prices, int[] available)
    {
        var best = BestBid(prices, available);
        return best.Value - best.Bundle.Cost(prices);
    }

    /// <summary>
    /// The surplus that an offer gives at most, if its choices were its best. Infinite if they do not tell.
    /// </summary>
    public double SurplusCeiling(double[] prices, int[] available)
    {
        var ceiling = double.PositiveInfinity;
        foreach (var (earlier, surplus) in Choices.Zip(Surpluses))
            ceiling = Math.Min(ceiling, surplus + MostSaving(earlier, prices, available));
        return ceiling;
    }

    private static AllocationLimit NothingOf(Catalogue catalogue) =>
        new([.. Enumerable.Range(0, catalogue.Count)], MaxUnits: 0);

    /// <summary>
    /// How much less any bundle can cost than in an earlier offer. Infinite if that one lacked a unit.
    /// </summary>
    private double MostSaving(NetChoice earlier, double[] prices, int[] available)
    {
        var saving = 0.0;
        for (var good = 0; good < prices.Length; good++)
        {
            var units = Math.Min(available[good], MostUnits[good]);
            if (units > earlier.Available[good])
                return double.PositiveInfinity;
            saving += units * Math.Max(0, earlier.Prices[good] - prices[good]);
        }

        return saving;
    }

    private bool IsClearlyWorse(NetChoice choice, double bestSurplus)
    {
        var value = BidOn(choice.Chosen);
        var regret = bestSurplus - (value - choice.Chosen.Cost(choice.Prices));
        return regret > NegligibleRegret * Math.Max(value, bestSurplus);
    }

    private NetChoice Net(Choice choice, Catalogue catalogue)
    {
        var prices = new double[catalogue.Count];
        for (var good = 0; good < prices.Length; good++)
            prices[good] = Math.Max(0, choice.Offer.Prices[good] - catalogue.ReservePrices[good]);

        var available = choice.Offer.Available.ToCounts(catalogue.Count);
        var isOfAllGoods = available.AsSpan().SequenceEqual(MostUnits);
        return new NetChoice(prices, isOfAllGoods ? MostUnits : available, choice.Bundle, isOfAllGoods);
    }
}
