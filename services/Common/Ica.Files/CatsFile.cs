using System.Globalization;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>The format of the Combinatorial Auction Test Suite (Leyton-Brown, Pearson and Shoham 2000), also as SATS writes it.</summary>
internal static partial class CatsFile
{
    public static bool Recognises(string text) => GoodsLine().IsMatch(text);

    public static V1.SolveRequest Read(string text, string source)
    {
        var (header, bids, tight) = (
            new Dictionary<string, int>(),
            new List<(string Id, double Price, int[] Goods)>(),
            true
        );
        foreach (var (index, raw) in text.Split('\n').Index())
        {
            var (line, place) = (raw.Split('%')[0].Trim(), $"{source}, line {index + 1}");
            var words = line.TrimEnd('#').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (line is "")
                continue;
            if (
                words is [var key, var number]
                && key.ToLowerInvariant() is "goods" or "bids" or "dummy"
                && bids.Count == 0
            )
            {
                Require.That(
                    int.TryParse(number, NumberStyles.None, null, out var count)
                        && header.TryAdd(key.ToLowerInvariant(), count),
                    place,
                    $"{key} must be given once, as a whole number"
                );
                Require.AtMost(
                    count,
                    key.Equals("goods", StringComparison.OrdinalIgnoreCase) ? Limits.Goods : Limits.Bids,
                    place,
                    key
                );
                continue;
            }

            Require.That(
                header.ContainsKey("goods") && header.ContainsKey("bids"),
                place,
                "the lines 'goods N' and 'bids N' must come before the first bid"
            );
            Require.That(
                line.EndsWith('#') && words.Length > 2,
                place,
                "a bid is its number, its price, its goods and a closing #"
            );
            Require.That(
                double.TryParse(words[1], NumberStyles.Float, null, out var price)
                    && price is >= 0 and <= Limits.Amount,
                place,
                $"{Require.Quote(words[1])} is not a price such as 12.5"
            );
            int[] goods =
            [
                .. words[2..]
                    .Select(word =>
                        GoodOf(word) is { } g && g < header["goods"] + header.GetValueOrDefault("dummy")
                            ? g
                            : throw new InputException(
                                place,
                                $"{Require.Quote(word)} is not one of the goods that the header declares"
                            )
                    ),
            ];
            Require.That(
                goods.Distinct().Count() == goods.Length && goods.Any(IsReal),
                place,
                "a bid must name at least one real good, and none twice"
            );
            tight &= !char.IsWhiteSpace(line[^2]);
            bids.Add((words[0], price, goods));
        }

        Require.That(
            bids.Count == header.GetValueOrDefault("bids"),
            source,
            $"the header says {header.GetValueOrDefault("bids")} bids, but there are {bids.Count}"
        );

        // A dummy good that is alone in its bids is a bidder. Those that share a bid stay goods, which keeps their exclusions.
        int[] shared =
        [
            .. bids.Select(bid => bid.Goods.Where(g => !IsReal(g)).ToArray())
                .Where(dummies => dummies.Length > 1)
                .SelectMany(dummies => dummies)
                .Distinct(),
        ];
        var real = header.GetValueOrDefault("goods");
        Require.AtMost(real + shared.Length, Limits.Goods, source, "goods");
        var catalogue = new Catalogue([
            .. Enumerable.Range(0, real).Select(g => new Good(g.ToString())),
            .. shared.Select(g => new Good($"dummy {g}")),
        ]);

        // SATS writes one bidder's XOR bids with no dummy good and no space before the #.
        var (single, bidders) = (tight && bids.All(bid => bid.Goods.All(IsReal)), new Dictionary<string, int>());
        return ProblemFile.Of(
            catalogue.ToMessage(),
            [
                .. bids.Select(
                    (bid, k) =>
                    {
                        var key = single
                            ? ""
                            : bid.Goods.Where(g => !IsReal(g)).Select(g => $"dummy {g}").FirstOrDefault($"bid {k}");
                        bidders.TryAdd(key, bidders.Count);
                        return new NamedBid(
                            bidders[key].ToString(),
                            new(
                                Bundle.Of(
                                    bid.Goods.Where(g => IsReal(g) || shared.Contains(g))
                                        .Select(g => IsReal(g) ? g : real + Array.IndexOf(shared, g))
                                ),
                                bid.Price
                            )
                        );
                    }
                ),
            ],
            source
        );

        bool IsReal(int good) => good >= 0 && good < header["goods"];
    }

    /// <summary>A number, or the letters of SATS 0.8.1: A for 0, Z for 25, AA for 26.</summary>
    private static int? GoodOf(string word) =>
        int.TryParse(word, NumberStyles.AllowLeadingSign, null, out var number) ? number
        : word.Length <= 3 && word.All(char.IsAsciiLetter)
            ? word.ToUpperInvariant().Aggregate(0, (sum, letter) => 26 * sum + letter - 'A' + 1) - 1
        : null;

    [GeneratedRegex(@"^[ \t]*goods[\s-[\n]]+[0-9]+[\s-[\n]]*(%.*)?$", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex GoodsLine();
}
