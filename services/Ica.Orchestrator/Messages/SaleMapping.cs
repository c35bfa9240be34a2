using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Schedules;

namespace Ica.Orchestrator.Messages;

/// <summary>Reads a specification whose defaults are filled in.</summary>
internal static class SaleMapping
{
    public static Sale ToSale(this V1.AuctionSpec spec, RulesVersion rules = RulesVersion.Latest)
    {
        // Simulated values without a unit are not money: their last digits are noise, which must not decide ties.
        var countsMoney = spec.HasRemoteBidders() || spec.CurrencyUnit > 0;
        var needsExactBids = countsMoney || spec.PaymentRule == PaymentRule.VcgNearestWeighted;
        var catalogue = spec.Catalogue.ToCore();
        var commonLimits = spec.Limits.ToCore(catalogue);
        var ownLimits = Require.Each(spec.Bidders, "bidders", bidder => bidder.Limits.ToCore(catalogue));
        var setAsides = spec.SetAsides.ToCore(catalogue, spec.Bidders.Select(bidder => bidder.Name));
        return new Sale
        {
            Name = spec.Name,
            Catalogue = catalogue,
            Currency = new Currency(spec.CurrencyUnit) { IsExact = needsExactBids && rules >= RulesVersion.Exact },
            Ceilings = spec.IsPurchase() ? catalogue.Ceilings : null,
            Rules = rules,
            BidderNames = [.. spec.Bidders.Select(bidder => bidder.Name)],
            Limits = [.. Enumerable.Range(0, spec.Bidders.Count).Select(LimitsOf)],
            SetAsides = setAsides,
            IsLive = spec.HasRemoteBidders(),
            PaymentRule = spec.PaymentRule,
            RoundLength = spec.RoundLength.ToTimeSpan(),
            Clock = ClockOf(spec),
            ExtensionRights = ExtensionRights.Of(spec),
            Seed = spec.Seed,
            Spec = spec,
        };

        AllocationLimit[] LimitsOf(int bidder) =>
            [.. commonLimits, .. ownLimits[bidder], .. setAsides.LimitsOf(bidder)];
    }

    public static bool IsPurchase(this V1.AuctionSpec spec) => spec.Direction == V1.Direction.Buy;

    public static bool IsRemote(this V1.Bidder bidder) => bidder.Simulated is null;

    public static bool HasRemoteBidders(this V1.AuctionSpec spec) => spec.Bidders.Any(IsRemote);

    /// <summary>All limits that bind a bidder, as the auctioneer wrote them.</summary>
    public static IEnumerable<V1.AllocationLimit> LimitsOf(this V1.AuctionSpec spec, int bidder) =>
        spec.Limits.Concat(spec.Bidders[bidder].Limits).Concat(spec.SetAsidesOf(bidder));

    /// <summary>The limits that a bidder shares with others, without their names.</summary>
    public static IEnumerable<V1.AllocationLimit> SetAsidesOf(this V1.AuctionSpec spec, int bidder)
    {
        var name = spec.Bidders[bidder].Name;
        var binding = spec.SetAsides.Where(setAside =>
            setAside.Bidders.Contains(name, StringComparer.OrdinalIgnoreCase)
        );
        return binding.Select(setAside => setAside.ToLimit());
    }

    /// <summary>Simulated bidders keep no hours, so a rehearsal among them alone does not wait for its start.</summary>
    private static SaleClock ClockOf(V1.AuctionSpec spec) =>
        spec.Schedule is not null && spec.HasRemoteBidders() ? WorkingClock.Of(spec.Schedule) : SaleClock.AlwaysRunning;
}
