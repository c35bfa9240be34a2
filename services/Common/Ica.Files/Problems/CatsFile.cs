using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>
/// The format of the Combinatorial Auction Test Suite (Leyton-Brown, Pearson and Shoham 2000), also as SATS writes it.
/// It names no bidders: bids exclude each other by sharing a dummy good.
/// </summary>
internal static partial class CatsFile
{
    public static bool Recognises(string text) => GoodsLine().IsMatch(text);

    public static V1.SolveRequest Read(string text, string source, Dialect dialect)
    {
        var file = CatsParser.Parse(text, source, dialect);

        // A dummy good that is alone in its bids is a bidder. Those that share a bid stay goods, which keeps their
        // exclusions.
        var bidsWithSeveralDummies = file.Bids.Where(bid => bid.Dummies.Length > 1);
        int[] keptDummies = [.. bidsWithSeveralDummies.SelectMany(bid => bid.Dummies).Distinct()];
        Require.AtMost(file.RealGoods + keptDummies.Length, Limits.Goods, source, "goods");
        var catalogue = CatalogueOf(file.RealGoods, keptDummies);

        if (file.Bids.Count > 1 && IsOneBidder(file.Bids))
            dialect.Note($"{source}: no # has a space before it, so these are one bidder's bids, as SATS writes them");

        var bids = new List<NamedBid>();
        foreach (var (bid, bidder) in file.Bids.Zip(BidderOfEach(file.Bids)))
        {
            var bundle = BundleOf(bid, file.RealGoods, keptDummies);
            bids.Add(new(bidder.ToString(), new Report(bundle, bid.Price)));
        }

        return ProblemFile.Of(catalogue.ToMessage(), bids, source);
    }

    private static Catalogue CatalogueOf(int realGoods, int[] keptDummies)
    {
        var real = Enumerable.Range(0, realGoods).Select(good => new Good(good.ToString()));
        var dummies = keptDummies.Select(dummy => new Good($"dummy {dummy}"));
        return new([.. real, .. dummies]);
    }

    private static Bundle BundleOf(CatsBid bid, int realGoods, int[] keptDummies)
    {
        var kept = bid.Dummies.Where(dummy => keptDummies.Contains(dummy));
        var positions = kept.Select(dummy => realGoods + Array.IndexOf(keptDummies, dummy));
        return Bundle.Of(bid.Goods.Concat(positions));
    }

    /// <summary>SATS writes one bidder's XOR bids with no dummy good and no space before the #.</summary>
    private static bool IsOneBidder(IReadOnlyList<CatsBid> bids) =>
        bids.All(bid => bid.Dummies.Length == 0 && !bid.HasSpaceBeforeEnd);

    /// <summary>Numbers the bidders as they appear: one for each first dummy, and one for each bid without.</summary>
    private static int[] BidderOfEach(IReadOnlyList<CatsBid> bids)
    {
        var bidders = new int[bids.Count];
        if (IsOneBidder(bids))
            return bidders;

        var numbers = new Dictionary<string, int>();
        foreach (var (index, bid) in bids.Index())
        {
            var identity = bid.Dummies is [var first, ..] ? $"dummy {first}" : $"bid {index}";
            numbers.TryAdd(identity, numbers.Count);
            bidders[index] = numbers[identity];
        }

        return bidders;
    }

    [GeneratedRegex(@"^[ \t]*goods[\s-[\n]]+[0-9]+[\s-[\n]]*(%.*)?$", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex GoodsLine();
}
