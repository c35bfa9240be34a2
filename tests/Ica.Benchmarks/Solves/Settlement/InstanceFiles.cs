using Ica.Tests.Support;

namespace Ica.Benchmarks;

/// <summary>The generated instances of the settlement benchmark, as bid tables that `ica solve` reads.</summary>
internal static class InstanceFiles
{
    public const string CatalogueSuffix = "-goods.csv";

    public static BidInstance[] Standard(long seed) =>
        [
            new(BidKind.Paths, Goods: 128, Bids: 1000, seed),
            new(BidKind.Regions, Goods: 100, Bids: 600, seed),
            new(BidKind.Arbitrary, Goods: 48, Bids: 500, seed),
            new(BidKind.Matching, Goods: 512, Bids: 5000, seed),
            new(BidKind.Scheduling, Goods: 128, Bids: 4000, seed),
            new(BidKind.L2, Goods: 128, Bids: 1000, seed),
            new(BidKind.L3, Goods: 80, Bids: 300, seed),
            new(BidKind.L4, Goods: 256, Bids: 2000, seed),
            new(BidKind.L6, Goods: 100, Bids: 600, seed),
            new(BidKind.L7, Goods: 100, Bids: 400, seed),
            new(BidKind.Runs, Goods: 80, Bids: 1100, seed),
            new(BidKind.Clock, Goods: 6, Bids: 2800, seed),
            new(BidKind.Dense, Goods: 50, Bids: 300, seed),
        ];

    /// <summary>The command `instances DIRECTORY SEED...`.</summary>
    public static int Run(string[] arguments)
    {
        Require.That(arguments.Length >= 2, "instances", "needs a directory and one or more seeds");
        foreach (var instance in arguments[1..].Select(ReadSeed).SelectMany(Standard))
            Console.WriteLine(Write(instance, arguments[0]));
        return 0;
    }

    /// <summary>Writes the bids with their catalogue beside them, and returns the path of the bids.</summary>
    public static string Write(BidInstance instance, string directory)
    {
        var sale = instance.Generate();
        var stem = Path.Combine(Directory.CreateDirectory(directory).FullName, instance.Name);

        var goods = sale.Catalogue.Goods.Select(good => $"{good.Name},{good.Units}");
        File.WriteAllLines(stem + CatalogueSuffix, ["name,units", .. goods]);

        var bids = sale.Bidders.SelectMany((bidder, i) => bidder.Bids.Select(bid => Row(i, bid, sale.Catalogue)));
        File.WriteAllLines($"{stem}.csv", ["bidder,bundle,value", .. bids]);
        return $"{stem}.csv";
    }

    private static long ReadSeed(string text) =>
        long.TryParse(text, out var seed) ? seed : throw new InputException(text, "is not a whole number");

    private static string Row(int bidder, Report bid, Catalogue catalogue)
    {
        var lots = bid.Bundle.Lots.Select(lot => $"{catalogue.Goods[lot.Good].Name}:{lot.Count}");
        var value = bid.Value.ToString($"F{BidInstance.DecimalPlaces}");
        return $"b{bidder},{string.Join(' ', lots)},{value}";
    }
}
