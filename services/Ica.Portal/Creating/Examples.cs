namespace Ica.Portal.Creating;

/// <summary>Texts to start from.</summary>
internal static class Examples
{
    public const string GoodsToSell = """
        name, units, reserve price, zone, neighbours
        Skarv Bank, 2, 1000000, North, Lille Rev
        Lille Rev, 1, 1500000, North, Outer Shoal
        Outer Shoal, 2, 800000, South, Tern Sands
        Tern Sands, 1, 2000000, South,
        """;

    public const string GoodsToBuy = """
        name, units, ceiling price, neighbours
        Oslo-Bergen, 1, 120000, Bergen-Oslo
        Bergen-Oslo, 1, 95000,
        Oslo-Trondheim, 2, 140000, Trondheim-Oslo
        Trondheim-Oslo, 1, 110000,
        """;

    public const string Settings = """
        rounds: 8
        currency_unit: 1000
        limits:
          - {max_units: 4}
        bidders:
          - {name: Boreal Wind, deposit: 9000000}
        set_asides:
          - {bidders: [Boreal Wind, Dune Power], max_units: 5}
        schedule:
          time_zone: Europe/Oslo
          days: Mon-Fri
          hours: 9:00-17:00
        """;
}
