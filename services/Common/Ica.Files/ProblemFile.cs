using System.Text.Json;
using System.Text.RegularExpressions;
using Ica.Core.Models;

namespace Ica.Files;

/// <summary>One bidder's bid, as a bid file has it.</summary>
internal readonly record struct NamedBid(string Bidder, Report Bid);

/// <summary>Reads a winner determination problem, telling the format from the content.</summary>
internal static partial class ProblemFile
{
    /// <param name="supply">The goods of a bid table. Other formats have their own.</param>
    public static V1.SolveRequest Read(byte[] bytes, string source, Dialect dialect, V1.Catalogue? supply)
    {
        var text = bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
            ? ""
            : TextFile.Decode(bytes, source, dialect.Encoding);
        var (isJson, isCats) = (JsonStart().IsMatch(text), CatsFile.Recognises(text));
        Require.That(supply is null || !(isJson || isCats), "--catalogue", "is only for bid tables");
        if (isJson)
            return ReadJson(text, source);
        return isCats
            ? CatsFile.Read(text, source)
            : BidTable.Read(TableFile.Read(bytes, source, dialect, BidTable.Columns), supply);
    }

    /// <summary>Joins the bids of each bidder, whatever the letter case of its name.</summary>
    public static V1.SolveRequest Of(V1.Catalogue catalogue, IReadOnlyList<NamedBid> bids, string source)
    {
        Require.That(bids.Count > 0, source, "holds no bids");
        Require.AtMost(bids.Count, Limits.Bids, source, "bids");
        var bidders = bids.GroupBy(bid => bid.Bidder, bid => bid.Bid, StringComparer.OrdinalIgnoreCase);
        return new()
        {
            Catalogue = catalogue,
            Bidders =
            {
                bidders.Select(own => new V1.ModelledBidder
                {
                    Name = own.Key,
                    Model = new XorBids([.. own]).ToMessage(),
                }),
            },
        };
    }

    public static V1.SolveRequest Of(V1.SavedProblem saved) =>
        new()
        {
            Catalogue = saved.Catalogue,
            Bidders = { saved.Bidders },
            Problems = { saved.Problem ?? new() },
            Seed = saved.Seed,
        };

    private static V1.SolveRequest ReadJson(string text, string source) =>
        JsonFile.Parse(text, source, root =>
            root.ValueKind == JsonValueKind.Array
                ? SatsBids.Read(root, source)
                : Of(JsonFile.Message<V1.SavedProblem>(root, source))
        );

    [GeneratedRegex(@"\A(?>\s|//.*\n|/\*[\s\S]*?\*/)*(?:\{|\[\s*(?:[{\]/]|\z))")]
    private static partial Regex JsonStart();
}
