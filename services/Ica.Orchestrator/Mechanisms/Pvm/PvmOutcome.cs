using System.Numerics;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Pvm;

/// <summary>
/// The best of the economies' own allocations wins. A bidder pays what the others get in the economy without it, less
/// what they get in the winning one.
/// </summary>
internal static class PvmOutcome
{
    /// <param name="outcomes">Of each bidder's marginal economy in turn, and then of the main one.</param>
    public static Outcome Of(Outcome[] outcomes, Sale sale, PaymentRule rule)
    {
        // Nobody is paid, or pays below the reserve price, on the strength of a search that was cut short.
        var gap = GapOf(outcomes);
        var safeRule = gap is { ArePaymentsProven: false } ? PaymentRule.PvmFloored : rule;
        return Settle(outcomes, sale, safeRule) with { Gap = gap };
    }

    private static Gap? GapOf(Outcome[] outcomes)
    {
        Gap[] gaps = [.. outcomes.Select(outcome => outcome.Gap).OfType<Gap>()];
        if (gaps.Length == 0)
            return null;

        var areProven = gaps.All(gap => gap.IsAllocationProven);
        return new Gap(gaps.Max(gap => gap.Total), gaps.Max(gap => gap.Bound), areProven, areProven);
    }

    private static Outcome Settle(Outcome[] outcomes, Sale sale, PaymentRule rule)
    {
        var reserves = sale.Catalogue.ReservePrices;
        if (sale.Currency.IsExact)
        {
            var exact = new Arithmetic<ExactAmount>(
                ExactAmount.Of,
                bundle => ExactAmount.Cost(bundle, reserves),
                sale.Currency.Round
            );
            return Settle(outcomes, rule, exact);
        }

        var floating = new Arithmetic<double>(value => value, bundle => bundle.Cost(reserves), payment => payment);
        return Settle(outcomes, rule, floating).RoundedTo(sale.Currency);
    }

    private static Outcome Settle<T>(Outcome[] outcomes, PaymentRule rule, Arithmetic<T> money)
        where T : struct, IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IComparable<T>
    {
        var winning = outcomes.MaxBy(outcome => Surplus(outcome, Economy.Main))!;
        return new Outcome([.. winning.Awards.Select(Charged)]);

        Award Charged(Award award, int bidder)
        {
            // A bidder without rivals has only the main economy, in which the others' surplus is 0.
            var others = Economy.Without(bidder);
            var externality = Surplus(outcomes[bidder], others) - Surplus(winning, others);
            var isFloored = rule != PaymentRule.Pvm && externality.CompareTo(default) < 0;
            var charge = isFloored ? default : externality;
            return award with { Payment = money.ToPayment(money.ReservePrice(award.Bundle) + charge) };
        }

        T Surplus(Outcome outcome, Economy among)
        {
            var awards = outcome.Awards.Where((award, bidder) => among.Contains(bidder) && !award.Bundle.IsEmpty);
            var surpluses = awards.Select(award => money.Read(award.Value) - money.ReservePrice(award.Bundle));
            return surpluses.Aggregate(default(T), (sum, surplus) => sum + surplus);
        }
    }

    /// <summary>The way into the numbers that the sale's rules count in, and out again.</summary>
    private sealed record Arithmetic<T>(Func<double, T> Read, Func<Bundle, T> ReservePrice, Func<T, double> ToPayment);
}
