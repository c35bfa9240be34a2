using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Schedules;

namespace Ica.Orchestrator.Auctions;

/// <summary>What is sold, to whom, and by which rules. A bidder is known by its position.</summary>
internal sealed class Sale
{
    private const int MostOwnBidsOfOneBidder = 1000;

    public required string Name { get; init; }

    public required Catalogue Catalogue { get; init; }

    public required Currency Currency { get; init; }

    /// <summary>Set in a purchase. All amounts of its history are then savings: see <see cref="Restating"/>.</summary>
    public Ceilings? Ceilings { get; init; }

    public required RulesVersion Rules { get; init; }

    public required IReadOnlyList<string> BidderNames { get; init; }

    /// <summary>All limits that bind each bidder.</summary>
    public required IReadOnlyList<AllocationLimit[]> Limits { get; init; }

    public required IReadOnlyList<SetAside> SetAsides { get; init; }

    /// <summary>Whether any bidder is remote.</summary>
    public required bool IsLive { get; init; }

    public required PaymentRule PaymentRule { get; init; }

    public required TimeSpan RoundLength { get; init; }

    /// <summary>The time that counts towards deadlines.</summary>
    public SaleClock Clock { get; init; } = SaleClock.AlwaysRunning;

    public bool HasSchedule => Clock is WorkingClock;

    public required ExtensionRights ExtensionRights { get; init; }

    /// <summary>Every random choice derives its own seed from this one.</summary>
    public required long Seed { get; init; }

    /// <summary>The specification as it is stored, for replies and for calls to other services.</summary>
    public required V1.AuctionSpec Spec { get; init; }

    /// <summary>The positions of all bidders.</summary>
    public int[] Bidders => field ??= [.. Enumerable.Range(0, BidderNames.Count)];

    /// <summary>
    /// How many bundles of its own choice a bidder may bid on. Half of the solver's limit is kept for such bids, and
    /// half for queries.
    /// </summary>
    public int MostOwnBids => Math.Min(MostOwnBidsOfOneBidder, Core.Limits.Bids / 2 / Bidders.Length);

    /// <summary>
    /// The highest bid or price. In a live sale, every payment that can follow from it is exact as a double too.
    /// </summary>
    public double LargestAmount
    {
        get
        {
            var mustStayExact = Ceilings is not null || (IsLive && Currency.IsExact);
            if (!mustStayExact)
                return Core.Limits.Amount;

            // No payment is above a bid, but the pvm rule can pay a bidder as much as all its rivals have bid.
            var bidsPerPayment = PaymentRule == PaymentRule.Pvm ? Math.Max(1, Bidders.Length - 1) : 1;
            return Currency.Round(Math.Min(Core.Limits.Amount, Currency.LargestCarried / bidsPerPayment));
        }
    }

    /// <summary>Whether core payments are rounded up, which keeps them in the core, or down like all else.</summary>
    public bool RoundsIntoCore => Rules >= RulesVersion.Regulated && Currency.Unit > 0;

    /// <summary>A bid or a price as it is recorded: within the limit, and rounded.</summary>
    public double CheckedAmount(double amount, string field)
    {
        var largest = LargestAmount;
        if (amount > largest && largest < Core.Limits.Amount)
        {
            var limit = $"{largest}, the largest amount that stays exact in units of {Currency.Unit}";
            throw new InputException(field, $"must be at most {limit}, not {amount}");
        }

        var withoutNegativeZero = Math.Abs(Require.Amount(amount, field));
        return Ceilings is null ? Currency.Round(withoutNegativeZero) : Currency.RoundUp(withoutNegativeZero);
    }

    /// <summary>No cost is below zero, so no supplier saves more than the ceiling.</summary>
    public double LargestBidOn(Bundle bundle) => Ceilings?.PriceOf(bundle).ToDouble() ?? LargestAmount;

    public bool HasName(int bidder, string name) =>
        BidderNames[bidder].Equals(name, StringComparison.OrdinalIgnoreCase);
}
