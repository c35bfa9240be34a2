using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Tells a bid table's rows of totals from the bids of a bidder called Total.</summary>
internal sealed partial class BidTotals
{
    private readonly TableFile table;
    private readonly BidColumns columns;
    private readonly Catalogue? catalogue;
    private readonly Sums sums;
    private readonly Lazy<HashSet<string>> wordsInBundles;

    private BidTotals(TableFile table, BidColumns columns, Catalogue? catalogue)
    {
        this.table = table;
        this.columns = columns;
        this.catalogue = catalogue;
        sums = new(table.Rows, MayBeTotal);
        wordsInBundles = new(WordsInBundles);
    }

    public static void LeaveOut(TableFile table, BidColumns columns, Catalogue? catalogue)
    {
        var totals = new BidTotals(table, columns, catalogue);
        var found = totals.sums.Suspects.Where(totals.IsTotal);
        table.LeaveOut([.. found.Select(index => table.Rows[index])], "totals");
    }

    private bool MayBeTotal(Row row) =>
        row[columns.Bidder].IsEmpty
        || Sums.HasLabel(row[columns.Bidder].Text)
        || Sums.IsLabel(row[columns.Bundle].Text);

    private bool IsTotal(int index)
    {
        var row = table.Rows[index];
        var addsUp = sums.AddsUp(index, columns.Amount);
        if (row[columns.Bidder].IsEmpty)
            return row.Cells.Any(cell => Sums.IsLabel(cell.Text))
                || (addsUp && (HasNoGoods(row) || !NamesGoods(index)));

        var isCalledTotal = Sums.IsLabel(row[columns.Bidder].Text);
        if (HasNoGoods(row))
            return isCalledTotal || addsUp;

        var namesGoods = NamesGoods(index);
        var isSum = addsUp && !MayBeTie(index);
        if (!namesGoods && (isSum || (isCalledTotal && HoldsMereCounts(row))))
            return true;

        var signsOfTotal = new[] { isCalledTotal, addsUp, !namesGoods }.Count(sign => sign);
        if (signsOfTotal > 1)
            table.Warn(row, "is read as a bid; remove it if it is a row of totals");
        return false;
    }

    /// <summary>A bid that equals the only bid above it adds up by chance, unless it is its subtotal.</summary>
    private bool MayBeTie(int index)
    {
        if (sums.SectionLength(index) != 1)
            return false;

        var name = table.Rows[index][columns.Bidder].Text;
        var nameAbove = table.Rows[index - 1][columns.Bidder].Text;
        var isSubtotal = name.StartsWith("sub", StringComparison.OrdinalIgnoreCase);
        return !isSubtotal && !name.Contains(nameAbove, StringComparison.OrdinalIgnoreCase);
    }

    private bool HasNoGoods(Row row) => columns.OfGoods.All(column => row[column].IsEmpty);

    /// <summary>Whether the row asks for goods, rather than counts or sums up those of other rows.</summary>
    private bool NamesGoods(int index)
    {
        var row = table.Rows[index];
        if (columns.Bundle is null)
            return !columns.OfGoods.All(column => sums.AddsUp(index, column));

        var text = row[columns.Bundle].Text;
        var isKnown = catalogue?.Find(text) is not null || WordsOf(text).Any(wordsInBundles.Value.Contains);
        if (isKnown && CountsRows(index))
            throw table.Error(row, "could be a bid or a row of totals; remove it, or give its bidder a fuller name");

        return isKnown || !(text is "" || Summary().IsMatch(text) || Sums.IsLabel(text));
    }

    private bool CountsRows(int index)
    {
        var row = table.Rows[index];
        var isCount = Ticks.CountIn(row[columns.Bundle]) == sums.SectionLength(index);
        return isCount && Sums.IsLabel(row[columns.Bidder].Text) && sums.AddsUp(index, columns.Amount);
    }

    /// <summary>Such a row is no bid, even if its amount is out of date or missing.</summary>
    private bool HoldsMereCounts(Row row)
    {
        if (row[columns.Amount].IsEmpty)
            return true;

        var goodsAreNumbered = wordsInBundles.Value.Any(word => word.All(char.IsAsciiDigit));
        return columns.Bundle is not null && wordsInBundles.Value.Count > 0 && !goodsAreNumbered;
    }

    private HashSet<string> WordsInBundles()
    {
        var bundles = table.Rows.Where(row => !MayBeTotal(row)).Select(row => row[columns.Bundle].Text);
        var goods = catalogue?.Goods.Select(good => good.Name) ?? [];
        return bundles.Concat(goods).SelectMany(WordsOf).ToHashSet(StringComparer.OrdinalIgnoreCase);
    }

    private static IEnumerable<string> WordsOf(string bundle) => Word().Matches(bundle).Select(word => word.Value);

    /// <summary>A word, but not the count in "North:2".</summary>
    [GeneratedRegex(@"(?<![:\w])\w+")]
    private static partial Regex Word();

    /// <summary>What a row of totals holds in place of a bundle: "2", "2 bids", "all" or a dash.</summary>
    [GeneratedRegex(
        @"^\W*(?:(?:[0-9]+|all)(?: (?:bids?|rows?|lots?|items?|goods?))?|n/a)?\W*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Summary();
}
