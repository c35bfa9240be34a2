namespace Ica.Files;

/// <summary>What the terminal and the sheet both tell a bidder about offers.</summary>
internal static class OfferText
{
    /// <summary>The list of goods shows all of a longer suggestion.</summary>
    private const int MostGoodsNamed = 12;

    public static string Amount(decimal amount) => amount.ToString("#,0.00#############");

    public static IEnumerable<string> Limits(V1.BidderView view)
    {
        foreach (var limit in view.Limits)
        {
            var scope = limit.Goods.Count switch
            {
                0 => "in all",
                <= MostGoodsNamed => $"of {string.Join(", ", limit.Goods)}",
                var count => $"of the {count} goods {string.Join(", ", limit.Goods.Take(MostGoodsNamed))} and so on",
            };
            var holder = view.SetAsides.Contains(limit)
                ? "You and the others under a set-aside may together win"
                : "A bundle may hold";
            yield return $"{holder} at most {limit.MaxUnits} units {scope}.";
        }
    }

    public static string Suggestion(OpenOffer offer, StatedValues stated, Catalogue catalogue)
    {
        var bundle = offer.Suggestion;
        if (bundle.IsEmpty)
            return "There is no suggestion.";

        var count = bundle.Goods.Length;
        var goods = count <= MostGoodsNamed ? BundleText.Format(bundle, catalogue) : $"{count} goods, as listed";
        var valued = Wording.Of(catalogue).Valued;
        var known = stated.Of(bundle) is { } value ? $" You {valued} that at {Amount((decimal)value)}." : "";
        return $"Suggested: {goods}, priced at {Amount(offer.ShownPriceOf(bundle))}.{known}";
    }
}
