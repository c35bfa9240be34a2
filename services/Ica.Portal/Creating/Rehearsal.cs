using System.Globalization;

namespace Ica.Portal.Creating;

/// <summary>A copy of a sale in which every bidder is simulated. Its name marks it wherever it is shown.</summary>
internal static class Rehearsal
{
    private const string Mark = "Rehearsal: ";

    public static bool IsMarked(V1.Auction auction) => auction.Name.StartsWith(Mark, StringComparison.Ordinal);

    public static string PathOf(string auctionId) => $"/auctions/{auctionId}/rehearsal";

    /// <param name="sale">As the auctioneer gave it.</param>
    /// <param name="currencyUnit">The real sale's, since simulated bidders alone would not round.</param>
    public static V1.AuctionSpec Of(V1.AuctionSpec sale, double currencyUnit)
    {
        var copy = sale.Clone();
        copy.Name = Shortened(Mark + sale.Name);
        copy.CurrencyUnit = currencyUnit;
        copy.RequiresApproval = false;
        copy.Signed = false;
        foreach (var bidder in copy.Bidders)
            bidder.Simulated ??= new();
        return copy;
    }

    private static string Shortened(string name)
    {
        var start = new StringInfo(name);
        while (start.String.Length > Limits.NameLength)
            start.String = start.SubstringByTextElements(0, start.LengthInTextElements - 1);
        return start.String;
    }
}
