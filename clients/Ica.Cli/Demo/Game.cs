using Google.Protobuf.WellKnownTypes;

namespace Ica.Cli.Demo;

internal sealed record Zone(string Name, Bundle Sites);

/// <summary>The demo's sale: its goods, its rules, and everybody's true values. Amounts are millions.</summary>
internal static class Game
{
    public const int Rounds = 4;
    public const int MostSites = 3;
    public const double ReservePrice = 10;

    /// <summary>Room for one offer a round, with the value of the bundle that is chosen from it.</summary>
    private const int Queries = 2 * Rounds;

    private const string ZoneLabel = "zone";

    public static Catalogue Sites { get; } =
        new([
            Site("Skarv Bank", "North"),
            Site("Lille Rev", "North"),
            Site("Puffin Ledge", "West"),
            Site("Outer Shoal", "West"),
            Site("Tern Sands", "South"),
            Site("Amber Reef", "South"),
        ]);

    public static IReadOnlyList<Zone> Zones { get; } =
    [
        .. Sites
            .Goods.Index()
            .GroupBy(site => site.Item.Labels[ZoneLabel], site => site.Index)
            .Select(zone => new Zone(zone.Key, Bundle.Of(zone))),
    ];

    public static Player Visitor { get; } = new("You", [34, 28, 22, 18, 30, 14], ZoneBonus: 16);

    public static IReadOnlyList<Player> Rivals { get; } =
    [
        new("Boreal Wind", [29, 24, 16, 20, 12, 15], ZoneBonus: 8),
        new("Côte Énergie", [15, 18, 31, 27, 20, 17], ZoneBonus: 12),
        new("Dune Power", [14, 12, 24, 21, 19, 25], ZoneBonus: 5),
    ];

    /// <summary>In the order of the sale's bidders.</summary>
    public static IReadOnlyList<Player> Players { get; } = [Visitor, .. Rivals];

    /// <summary>The visitor may create other sales on the demo's server.</summary>
    public static bool IsPlayedIn(V1.Catalogue catalogue) => catalogue.Equals(Sites.ToMessage());

    /// <summary>The visitor's values are no part of it, and the rivals' serve only to answer their queries.</summary>
    public static V1.AuctionSpec Spec() =>
        new()
        {
            Name = "Offshore wind sites",
            Bidders =
            {
                new V1.Bidder { Name = Visitor.Name },
                Rivals.Select(SimulatedBidderFor),
            },
            Simulation = InstanceOf(Rivals),
            Limits = { new V1.AllocationLimit { MaxUnits = MostSites } },
            Mechanism = V1.Mechanism.Offers,
            PaymentRule = V1.PaymentRule.Vcg,
            Rounds = Rounds,
            Queries = Queries,
            RoundLength = TimeSpan.FromHours(1).ToDuration(),
            CurrencyUnit = 1,
            Seed = 1,
        };

    /// <summary>The players' true values, as the valuation service takes them.</summary>
    public static V1.Instance InstanceOf(IEnumerable<Player> players) =>
        new()
        {
            Domain = V1.Domain.Bids,
            Catalogue = Sites.ToMessage(),
            Bidders = { players.Select(ModelOf) },
        };

    private static Good Site(string name, string zone) =>
        new(name)
        {
            ReservePrice = ReservePrice,
            Labels = new Dictionary<string, string> { [ZoneLabel] = zone },
        };

    private static V1.Bidder SimulatedBidderFor(Player rival, int position) =>
        new()
        {
            Name = rival.Name,
            Simulated = new() { Position = position },
        };

    private static V1.ModelledBidder ModelOf(Player player)
    {
        var values = AllowedBundles().Select(bundle => new Report(bundle, player.ValueOf(bundle)).ToMessage());
        var bids = new V1.XorBids { Bids = { values } };
        return new V1.ModelledBidder
        {
            Name = player.Name,
            Model = new() { XorBids = bids },
        };
    }

    private static IEnumerable<Bundle> AllowedBundles()
    {
        Bundle[] bundles = [Bundle.Empty];
        foreach (var site in Enumerable.Range(0, Sites.Count))
            bundles = [.. bundles, .. bundles.Select(bundle => Bundle.Sum([bundle, Bundle.Of(site)]))];

        return bundles.Where(bundle => bundle.Size is > 0 and <= MostSites);
    }
}
