using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>Set-asides in words for the auctioneer. They name bidders, so no bidder may see them.</summary>
internal static class SetAsideText
{
    public static IEnumerable<string> Of(V1.AuctionSpec spec) => spec.SetAsides.Select(Describe);

    private static string Describe(V1.SetAside setAside)
    {
        var group = string.Join(", ", setAside.Bidders);
        var units = Counted.Of(setAside.MaxUnits, "unit");
        var goods = string.Join(", ", setAside.Goods.DefaultIfEmpty("all goods"));
        return $"Set-aside: {group} may together win at most {units} of {goods}.";
    }
}
