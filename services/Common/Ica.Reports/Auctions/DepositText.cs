namespace Ica.Reports.Auctions;

internal static class DepositText
{
    /// <summary>For the auctioneer: a row for each bidder who has a deposit.</summary>
    public static TextTable Table(V1.AuctionSpec spec)
    {
        var bounded = spec.Bidders.Where(bidder => bidder.HasDeposit);
        var rows = bounded.Select(bidder => new[] { bidder.Name, Money.Format(bidder.Deposit) });
        return new TextTable("Deposits", ["Bidder", ">Deposit"], [.. rows]);
    }
}
