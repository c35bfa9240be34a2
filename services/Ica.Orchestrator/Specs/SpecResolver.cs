using System.Security.Cryptography;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Deposits;
using Ica.Orchestrator.Rules.Disclosure;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Schedules;

namespace Ica.Orchestrator.Specs;

/// <summary>
/// Checks a specification and fills in every default, so that a stored auction does not change when the defaults do.
/// </summary>
internal sealed class SpecResolver(Tiers tiers, TimeProvider clock)
{
    public const double LongestRoundSeconds = 366 * 86_400;

    /// <summary>Every round's calls carry a model for each bidder, and must fit a message.</summary>
    private const int MostBiddersTimesGoods = 400_000;

    private const int MostGoodsUnderLimits = 5_000_000;

    private const double Cent = 0.01;
    private const double SmallestCurrencyUnit = 1e-8;
    private const double LargestCurrencyUnit = 1e9;

    private static readonly TimeSpan DefaultRoundLength = TimeSpan.FromHours(24);

    public static long RandomSeed() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long)));

    public async Task<Sale> ResolveAsync(V1.AuctionSpec given, CancellationToken cancel)
    {
        var spec = given.Clone();
        Require.Text(spec.Name, "name");
        CheckSize(spec);

        var definition = ChooseMechanism(spec);
        DirectionRules.Check(spec, definition);
        await SimulationRules.ResolveAsync(spec, definition, tiers, cancel);

        // A simulated domain may have added goods and bidders.
        CheckSize(spec);
        ResolveBidders(spec);
        ScheduleResolver.Resolve(spec, clock.GetUtcNow());
        ExtensionRights.Resolve(spec);
        ResolveTerms(spec);
        SimulationRules.ResolveDistortions(spec);

        var sale = spec.ToSale();
        sale.Clock.CheckLength(sale.RoundLength, "round_length");
        sale.Clock.CheckLength(sale.ExtensionRights.Length, "extension_length");
        CheckPrices(sale);
        Deposit.CheckAll(sale);
        DirectionRules.CheckTotal(sale);
        ActivitySettings.Check(spec);
        DemandDisclosure.Check(spec);
        definition.Resolve(spec, sale);
        CheckWorkload(definition.Create(spec).Expect(sale), sale);
        ResolvePaymentRule(spec, definition);
        ModelRules.ResolveLearner(spec, sale.Catalogue);
        ModelRules.ResolveSolver(spec, sale.Catalogue);
        return spec.ToSale();
    }

    /// <summary>
    /// A sale of the auctioneer's own goods gets an all-round choice, and a simulated domain the paper's.
    /// </summary>
    private static MechanismDefinition ChooseMechanism(V1.AuctionSpec spec)
    {
        var sellsOwnGoods = spec.Simulation is null or { Domain: Domain.Custom or Domain.Bids };
        var usualMechanism = sellsOwnGoods ? V1.Mechanism.Joint : V1.Mechanism.Pvm;
        if (spec.IsPurchase())
            usualMechanism = V1.Mechanism.Offers;
        var usualLearner = sellsOwnGoods ? V1.Learner.Mvnn : V1.Learner.Dnn;

        spec.Mechanism = Require.Defined(spec.Mechanism, "mechanism").Or(usualMechanism);
        var definition = MechanismRegistry.DefinitionOf(spec.Mechanism);
        spec.Learner = Require.Defined(spec.Learner, "learner").Or(definition.DefaultLearner ?? usualLearner);
        spec.Engine = Require.Defined(spec.Engine, "engine").Or(V1.Engine.Auto);

        var isPlanned = spec.HasRounds || spec.HasTargetGap;
        var field = spec.HasRounds ? "rounds" : "target_gap";
        Require.That(definition.PlansRounds || !isPlanned, field, $"is not a setting of {spec.Mechanism.Spelling()}");
        return definition;
    }

    private static void ResolveBidders(V1.AuctionSpec spec)
    {
        Require.That(spec.Bidders.Count > 0, "bidders", "there must be at least one bidder");
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        Require.Each(spec.Bidders, "bidders", Resolved);

        V1.Bidder Resolved(V1.Bidder bidder)
        {
            var isNewName = names.Add(Require.Name(bidder.Name, "name"));
            Require.That(isNewName, "name", $"{Require.Quote(bidder.Name)} is used twice");
            bidder.Type = bidder.Type is "" ? "default" : Require.Name(bidder.Type, "type");
            return bidder;
        }
    }

    /// <summary>A live sale has a secret seed and counts in cents. An experiment repeats, and does not round.</summary>
    private static void ResolveTerms(V1.AuctionSpec spec)
    {
        var isLive = spec.HasRemoteBidders();
        if (!spec.HasSeed)
            spec.Seed = isLive ? RandomSeed() : spec.Simulation.Seed;

        if (!spec.HasCurrencyUnit)
            spec.CurrencyUnit = isLive || spec.IsPurchase() ? Cent : 0;
        if (spec.CurrencyUnit != 0)
            Require.InRange(spec.CurrencyUnit, SmallestCurrencyUnit, LargestCurrencyUnit, "currency_unit");

        spec.RoundLength ??= DefaultRoundLength.ToDuration();
        spec.RoundLength.Checked(1, LongestRoundSeconds, "round_length");
    }

    /// <summary>Only counts, so it can come before all work that grows with the size.</summary>
    private static void CheckSize(V1.AuctionSpec spec)
    {
        var goods = spec.Catalogue?.Goods.Count ?? 0;
        Require.AtMost(goods, Limits.Goods, "catalogue.goods", "goods");
        Require.AtMost(spec.Bidders.Count, Limits.Bidders, "bidders", "bidders");
        Require.AtMost((long)spec.Bidders.Count * goods, MostBiddersTimesGoods, "bidders", "bidders times goods");

        // A limit that names no goods covers them all.
        var limits = spec.Limits.Concat(spec.Bidders.SelectMany(bidder => bidder.Limits));
        var covered = limits.Sum(limit => (long)(limit.Goods.Count == 0 ? goods : limit.Goods.Count));
        Require.AtMost(covered, MostGoodsUnderLimits, "limits", "goods over all allocation limits");
    }

    private static void CheckPrices(Sale sale)
    {
        foreach (var (position, good) in sale.Catalogue.Goods.Index())
        {
            var price = good.CeilingPrice ?? good.ReservePrice;
            var name = good.CeilingPrice is null ? "reserve_price" : "ceiling_price";
            var field = $"catalogue.goods[{position}].{name}";
            if (sale.CheckedAmount(price, field) != price)
            {
                var reason = $"must be a whole multiple of the currency's unit, {sale.Currency.Unit}";
                throw new InputException(field, reason);
            }
        }
    }

    /// <summary>Answers may take half of the solver's limit on bids. The other half is for bidders' own bids.</summary>
    private static void CheckWorkload(Workload workload, Sale sale)
    {
        var queries = (long)sale.Bidders.Length * workload.Queries;
        Require.AtMost(queries, Limits.Bids / 2, "queries", "queries over all bidders");
    }

    private static void ResolvePaymentRule(V1.AuctionSpec spec, MechanismDefinition definition)
    {
        spec.PaymentRule = Require.Defined(spec.PaymentRule, "payment_rule").Or(PaymentRule.Vcg);
        var isSolversRule = spec.PaymentRule == PaymentRule.Vcg || spec.PaymentRule.SelectsCore();
        Require.That(
            isSolversRule || definition.HasOwnPaymentRules,
            "payment_rule",
            $"must be vcg, vcg-nearest or vcg-nearest-weighted for {spec.Mechanism.Spelling()}"
        );
    }
}
