using System.Text.Json;
using System.Text.RegularExpressions;
using Ica.Core.Models;

namespace Ica.Files;

/// <summary>One bidder's bid, as a bid file has it.</summary>
/// <param name="Group">At most one of a bidder's bids with the same group wins.</param>
internal readonly record struct NamedBid(string Bidder, Report Bid, string Group = "");

/// <summary>Reads a winner determination problem, telling the format from the content.</summary>
internal static partial class ProblemFile
{
    private const string SpaceAndComments = @"(?>\s|//.*\n|/\*[\s\S]*?\*/)*";
    private const string ObjectOrListOfObjects = @"(?:\{|\[\s*(?:[{\]/]|\z))";

    /// <param name="supply">The goods of a bid table. Other formats have their own.</param>
    public static V1.SolveRequest Read(byte[] bytes, string source, Dialect dialect, V1.Catalogue? supply)
    {
        var isExcel = Workbook.IsXlsx(bytes) || Workbook.IsOldOrProtected(bytes);
        var text = isExcel ? "" : TextFile.Decode(bytes, source, dialect.Encoding);
        var isJson = JsonStart().IsMatch(text);
        var isBenchmark = BenchmarkFile.Recognises(text);
        var isTable = !isJson && !isBenchmark && !CatsFile.Recognises(text);
        Require.That(isTable || supply is null, "--catalogue", "is only for bid tables");

        if (isTable)
            return BidTable.Read(ReadTable(bytes, source, dialect), supply);
        if (isJson)
            return JsonFile.Parse(text, source, root => ReadJson(root, source));
        if (isBenchmark)
            return BenchmarkFile.Read(text, source, dialect);

        // Its dummy goods would have to be covered.
        Require.That(dialect.Direction != V1.Direction.Buy, "--direction", "a CATS file holds a sale; use a bid table");
        return CatsFile.Read(text, source, dialect);
    }

    /// <summary>Joins the bids of each bidder, whatever the letter case of its name.</summary>
    public static V1.SolveRequest Of(V1.Catalogue catalogue, IReadOnlyList<NamedBid> bids, string source)
    {
        Require.That(bids.Count > 0, source, "holds no bids");
        Require.AtMost(bids.Count, Limits.Bids, source, "bids");

        var request = new V1.SolveRequest { Catalogue = catalogue };
        foreach (var ownBids in bids.GroupBy(bid => bid.Bidder, StringComparer.OrdinalIgnoreCase))
        {
            var model = ModelOf(ownBids);
            request.Bidders.Add(new V1.ModelledBidder { Name = ownBids.Key, Model = model.ToMessage() });
        }

        return request;
    }

    public static V1.SolveRequest Of(V1.SavedProblem saved) =>
        new()
        {
            Catalogue = saved.Catalogue,
            Bidders = { saved.Bidders },
            Problems = { saved.Problem ?? new() },
            Seed = saved.Seed,
            SetAsides = { saved.SetAsides },
        };

    /// <summary>Makes every bid a group of its own, so that a bidder may win any of its bids together.</summary>
    /// <param name="flag">The option that asks for it.</param>
    public static void MakeOrBids(V1.SolveRequest request, string flag)
    {
        foreach (var bidder in request.Bidders)
        {
            Require.That(bidder.Model.HoldsBids(), flag, "is for bids, and the file holds value models");
            Require.That(
                bidder.Model.OrBids is null,
                flag,
                "the file says itself which bids may win together; leave it out"
            );

            var groups = bidder.Model.XorBids.Bids.Select(bid => new V1.XorBids { Bids = { bid } });
            bidder.Model.OrBids = new() { Groups = { groups } };
        }
    }

    private static ValueModel ModelOf(IEnumerable<NamedBid> ownBids)
    {
        var byGroup = ownBids.GroupBy(bid => bid.Group, bid => bid.Bid, StringComparer.OrdinalIgnoreCase);
        XorBids[] groups = [.. byGroup.Select(group => new XorBids([.. group]))];
        return groups is [var onlyGroup] ? onlyGroup : new OrBids(groups);
    }

    private static TableFile ReadTable(byte[] bytes, string source, Dialect dialect) =>
        dialect.Direction == V1.Direction.Unspecified
            ? CostGuard.ReadSale(bytes, source, dialect)
            : TableFile.Read(bytes, source, dialect, BidHeadings.Of(dialect.Direction).Layout);

    private static V1.SolveRequest ReadJson(JsonElement root, string source) =>
        root.ValueKind == JsonValueKind.Array
            ? SatsBids.Read(root, source)
            : Of(JsonFile.Message<V1.SavedProblem>(root, source));

    [GeneratedRegex($@"\A{SpaceAndComments}{ObjectOrListOfObjects}")]
    private static partial Regex JsonStart();
}
