using System.Security.Cryptography;
using Google.Protobuf.WellKnownTypes;
using Ica.Core.Tables;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;

namespace Ica.Orchestrator.Specs;

/// <summary>Checks a specification and fills in every default, so that a stored auction does not change when the defaults do.</summary>
internal sealed class SpecResolver(Backends backends)
{
    public const double LongestRoundSeconds = 366 * 86_400;

    /// <summary>Every round's calls carry a model for each bidder, and must fit a message.</summary>
    private const int MostBiddersTimesGoods = 400_000;

    public async Task<V1.AuctionSpec> ResolveAsync(V1.AuctionSpec given, CancellationToken cancel)
    {
        var spec = given.Clone();
        Require.Text(spec.Name, "name");
        Require.AtMost(spec.Bidders.Count, Limits.Bidders, "bidders", "bidders");

        // A sale gets the best all-round choice (docs/results.md), and a simulated domain the paper's.
        var ownGoods = spec.Simulation is null or { Domain: V1.Domain.Custom };
        spec.Mechanism = Require
            .Defined(spec.Mechanism, "mechanism")
            .Or(ownGoods ? V1.Mechanism.Joint : V1.Mechanism.Pvm);
        spec.Learner = Require
            .Defined(spec.Learner, "learner")
            .Or(
                spec.Mechanism == V1.Mechanism.Joint ? V1.Learner.Catalogue
                : ownGoods ? V1.Learner.Mvnn
                : V1.Learner.Dnn
            );
        spec.Engine = Require.Defined(spec.Engine, "engine").Or(V1.Engine.Auto);
        await ResolveSimulationAsync(spec, cancel);
        ResolveBidders(spec);

        var live = Setup.HasRemoteBidders(spec);
        if (!spec.HasSeed)
            spec.Seed = live ? RandomSeed() : spec.Simulation!.Seed;
        if (!spec.HasCurrencyUnit)
            spec.CurrencyUnit = live ? 0.01 : 0;
        if (spec.CurrencyUnit != 0)
            Require.InRange(spec.CurrencyUnit, 1e-8, 1e9, "currency_unit");
        (spec.RoundLength ??= TimeSpan.FromHours(24).ToDuration()).Checked(1, LongestRoundSeconds, "round_length");

        Require.InRange(spec.Noise, 0, 1, "noise");
        if (spec.Misreport is { } misreport)
        {
            misreport.Bidder = misreport.HasBidder
                ? Require.InRange(misreport.Bidder, 0, spec.Bidders.Count - 1, "misreport.bidder")
                : (int)((ulong)spec.Seed % (ulong)spec.Bidders.Count);
            misreport.Factor = misreport.HasFactor ? Require.InRange(misreport.Factor, 0, 100, "misreport.factor") : 1;
        }

        var setup = new Setup(spec);
        Require.AtMost(
            (long)spec.Bidders.Count * setup.Catalogue.Count,
            MostBiddersTimesGoods,
            "bidders",
            "bidders times goods"
        );
        Require.Each(setup.Catalogue.Goods, "catalogue.goods", good =>
            setup.Currency.Round(good.ReservePrice) == good.ReservePrice
                ? good
                : throw new InputException(
                    "reserve_price",
                    $"must be a whole multiple of the currency's unit, {spec.CurrencyUnit}"
                )
        );
        var mechanism = IMechanism.Of(spec.Mechanism);
        mechanism.Resolve(spec);
        Require.AtMost(
            (long)spec.Bidders.Count * mechanism.Expect(spec).Queries,
            Limits.Bids / 2,
            "queries",
            "queries over all bidders"
        );
        spec.PaymentRule = Require.Defined(spec.PaymentRule, "payment_rule").Or(V1.PaymentRule.Vcg);
        Require.That(
            spec.Mechanism == V1.Mechanism.Pvm || spec.PaymentRule is V1.PaymentRule.Vcg or V1.PaymentRule.VcgNearest,
            "payment_rule",
            $"must be vcg or vcg-nearest for {spec.Mechanism.Spelling()}"
        );
        ResolveLearner(spec);
        ResolveSolver(spec, setup.Catalogue);
        return spec;
    }

    private static long RandomSeed() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(8));

    private static void ResolveBidders(V1.AuctionSpec spec)
    {
        Require.That(spec.Bidders.Count > 0, "bidders", "there must be at least one bidder");
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        Require.Each(spec.Bidders, "bidders", bidder =>
        {
            Require.That(
                names.Add(Require.Name(bidder.Name, "name")),
                "name",
                $"{Require.Quote(bidder.Name)} is used twice"
            );
            return bidder.Type = bidder.Type is "" ? "default" : Require.Name(bidder.Type, "type");
        });
    }

    private static void ResolveLearner(V1.AuctionSpec spec)
    {
        string[] types = [.. spec.Bidders.Select(bidder => bidder.Type).Distinct()];
        foreach (var type in spec.LearnerSettingsByType.Keys.Except(types))
            throw new InputException(
                "learner_settings_by_type",
                $"{Require.Quote(type)} is not one of the bidder types: {string.Join(", ", types)}"
            );
        var goods = spec.Catalogue.Goods.Count;
        Require.Within("learner_settings", () => spec.LearnerSettings.Resolve(spec.Learner, goods));
        foreach (var type in types)
        {
            var settings = PublishedSettings
                .For(spec.Simulation?.Domain ?? default, spec.Mechanism, spec.Learner, type)
                .With(spec.LearnerSettings)
                .With(spec.LearnerSettingsByType.GetValueOrDefault(type));
            spec.LearnerSettingsByType[type] = Require.Within($"learner_settings_by_type.{type}", () =>
                settings.Resolve(spec.Learner, goods)
            );
            if (settings.HasSiteLabel)
                Require.Within("learner_settings", () =>
                    Core.Sites.Grouping.Of(spec.Catalogue.ToCore(), settings.SiteLabel)
                );
        }

        spec.LearnerSettings = null;
    }

    private static void ResolveSolver(V1.AuctionSpec spec, Catalogue catalogue)
    {
        var method = (
            spec.SolverSettings = Require.Within("solver_settings", () => spec.SolverSettings.Resolve())
        ).Method;
        const string Field = "solver_settings.method";
        Require.That(
            method != V1.Method.BranchAndBound,
            Field,
            "branch-and-bound is for XOR bids, not for value models"
        );
        Require.That(
            method != V1.Method.Table || BundleSpace.CountBundles(catalogue.Units) <= Limits.TableBundles,
            Field,
            $"table takes at most {Limits.TableBundles} bundles; use search or mip"
        );
        Require.That(
            (method != V1.Method.Mip && !spec.SolverSettings.Prove)
                || spec.Learner is V1.Learner.Dnn or V1.Learner.Mvnn or V1.Learner.SvrLinear or V1.Learner.SvrQuadratic,
            Field,
            $"a MIP cannot take the models of {spec.Learner.Spelling()}; use table or search"
        );
    }

    private async Task ResolveSimulationAsync(V1.AuctionSpec spec, CancellationToken cancel)
    {
        if (spec.Simulation is null && spec.Bidders.Any(bidder => bidder.Simulated is not null))
        {
            spec.Catalogue.ToCore();
            spec.Simulation = new()
            {
                Domain = V1.Domain.Custom,
                Seed = spec.HasSeed ? spec.Seed : RandomSeed(),
                Disclosure = V1.Disclosure.Full,
                Catalogue = spec.Catalogue,
                BidderCounts = { ["default"] = spec.Bidders.Count },
            };
        }

        if (spec.Simulation is not { } instance)
            return;
        instance.Variant = instance.Variant.Or(V1.Variant.Current);
        instance.Disclosure = instance.Disclosure.Or(PublishedSettings.Disclosure(spec.Mechanism, spec.Learner));
        var world = await backends.DescribeAsync(instance, cancel);
        Require.That(
            spec.Catalogue is null
                || spec.Catalogue.Equals(instance.Catalogue)
                || spec.Catalogue.Equals(world.Catalogue),
            "catalogue",
            "must be left out: the simulated domain gives the goods"
        );
        spec.Catalogue ??= world.Catalogue;
        if (spec.Mechanism == V1.Mechanism.Cca && spec.StartPrices.Count == 0 && instance.Domain != V1.Domain.Custom)
        {
            var means = await backends.ValuationAsync(
                (client, options) => client.GetMeanValuesAsync(new() { Instance = instance }, options),
                cancel
            );
            spec.StartPrices.AddRange(PublishedSettings.StartPrices(instance.Domain, means.Values));
        }

        Require.That(
            spec.Mechanism != V1.Mechanism.Cca || instance.Disclosure != V1.Disclosure.Anonymous,
            "simulation.disclosure",
            "a clock auction needs to know which items are identical"
        );
        if (spec.Bidders.Count == 0)
            spec.Bidders.AddRange(
                world.Bidders.Select((bidder, i) => new V1.Bidder { Name = $"{bidder.Type}-{i}", Simulated = new() })
            );
        foreach (var (i, bidder) in spec.Bidders.Index().Where(entry => entry.Item.Simulated is not null))
        {
            var simulated = bidder.Simulated;
            var twin = world.Bidders[
                simulated.Position = Require.InRange(
                    simulated.HasPosition ? simulated.Position : i,
                    0,
                    world.Bidders.Count - 1,
                    $"bidders[{i}].simulated.position"
                )
            ];
            if (bidder.Type is "")
                bidder.Type = twin.Type;
            bidder.Limits.AddRange([.. twin.Limits.Except(bidder.Limits)]);
        }
    }
}
