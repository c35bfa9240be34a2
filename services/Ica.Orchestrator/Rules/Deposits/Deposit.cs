using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Rules.Deposits;

/// <summary>
/// The ceiling on each of a bidder's bids. At most one bid wins and no payment is above it, so the deposit covers
/// whatever the bidder may owe.
/// </summary>
internal sealed class Deposit(Sale sale, int bidder) : IAmountRule
{
    /// <summary>Null if the bidder's bids have no ceiling.</summary>
    public double? Amount { get; } = sale.Spec.Bidders[bidder] is { HasDeposit: true } given ? given.Deposit : null;

    /// <summary>Checks the deposits of a new auction.</summary>
    public static void CheckAll(Sale sale)
    {
        foreach (var (position, bidder) in sale.Spec.Bidders.Index().Where(entry => entry.Item.HasDeposit))
        {
            var field = $"bidders[{position}].deposit";
            Require.That(
                sale.Ceilings is null,
                field,
                "is for sales, since a supplier pays nothing; bound what it may supply with limits"
            );

            var isWhole = sale.CheckedAmount(bidder.Deposit, field) == bidder.Deposit;
            Require.That(isWhole, field, $"must be a whole multiple of the currency's unit, {sale.Currency.Unit}");
            Require.That(bidder.Deposit > 0, field, "must be above 0; leave it out for a bidder without a ceiling");
        }
    }

    public Bound? Highest(Bundle bundle) =>
        Amount is { } amount ? new Bound(amount, V1.BoundRule.Deposit, $"your deposit of {amount}") : null;

    public bool Covers(double bid) => Amount is null || bid <= Amount;

    /// <summary>As much of a value as the bidder may bid.</summary>
    public double Capped(double value) => Math.Min(value, Amount ?? value);
}
