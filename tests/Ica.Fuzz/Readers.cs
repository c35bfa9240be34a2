using System.Text;
using Ica.Files;

namespace Ica.Fuzz;

/// <summary>The entry points behind which the hand-written parsers lie.</summary>
internal static class Readers
{
    private const string Source = "input";

    /// <summary>Names that hold the signs by which bundles are written.</summary>
    private static readonly V1.Catalogue AwkwardGoods = new()
    {
        Goods =
        {
            new V1.Good { Name = "A", Units = 3 },
            new V1.Good { Name = "B" },
            new V1.Good { Name = "Lot 1", Units = 2 },
            new V1.Good { Name = "1-3" },
            new V1.Good { Name = "Bath, Avon" },
            new V1.Good { Name = "x:2", Units = 2 },
            new V1.Good { Name = "R and D" },
        },
    };

    public static IReadOnlyDictionary<string, Action<byte[]>> ByName { get; } =
        new Dictionary<string, Action<byte[]>>
        {
            ["bids"] = bytes => ProblemFile.Read(bytes, Source, new Dialect(), supply: null),
            ["goods"] = bytes => CatalogueFile.Read(Saved(bytes), new Dialect()),
            ["auction"] = bytes => AuctionFile.Read(Saved(bytes), new Dialect()),
            ["sheet"] = ReadSheet,
            ["bundle"] = ReadBundleBack,
        };

    private static void ReadSheet(byte[] bytes)
    {
        var bundle = new V1.Bundle { Goods = { 0, 1 } };
        var prices = new V1.Prices { Amounts = { AwkwardGoods.Goods.Select(_ => 1.0) } };
        var offer = new V1.Offer
        {
            Prices = prices,
            Available = bundle,
            Suggestion = bundle,
        };
        V1.Query[] kindsOfQuery =
        [
            new() { Id = 1, Bundle = bundle },
            new() { Id = 1, Prices = prices },
            new() { Id = 1, Offer = offer },
        ];

        var query = kindsOfQuery[bytes.Length % kindsOfQuery.Length];
        var view = new V1.BidderView
        {
            Bidder = "Ann",
            Catalogue = AwkwardGoods,
            OpenRound = new V1.OpenRound { Round = 1, Queries = { query } },
        };
        AnswerSheet.Read(Saved(bytes), new Dialect(), view, replacesAll: false);
    }

    /// <summary>A bundle that was read must also be read from the text that we write for it.</summary>
    private static void ReadBundleBack(byte[] bytes)
    {
        var catalogue = AwkwardGoods.ToCore();
        var bundle = BundleText.Parse(Encoding.UTF8.GetString(bytes), catalogue);

        var written = BundleText.Format(bundle, catalogue);
        if (!IsReadAs(bundle, written, catalogue))
            throw new InvalidOperationException($"Our own text is not read back: {written}");
    }

    private static bool IsReadAs(Bundle bundle, string text, Catalogue catalogue)
    {
        try
        {
            return BundleText.Parse(text, catalogue).Equals(bundle);
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static string Saved(byte[] bytes)
    {
        var path = Path.Combine(Path.GetTempPath(), $"input-{Environment.ProcessId}");
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
