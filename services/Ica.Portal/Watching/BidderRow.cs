namespace Ica.Portal.Watching;

/// <summary>Where one bidder stands.</summary>
internal sealed record BidderRow(int Position, string Name, bool IsSimulated, Badge? Status, int QueriesAnswered)
{
    public long? Eligibility { get; private init; }

    public int? ExtensionRightsLeft { get; private init; }

    public static BidderRow[] AllOf(V1.Auction sale)
    {
        var struck = sale.StruckBidders.ToHashSet();
        var awaited = sale.AwaitedBidders.ToHashSet();
        var inExtraTime = sale.BiddersInExtraTime.ToHashSet();
        return [.. sale.Spec.Bidders.Select(Row)];

        BidderRow Row(V1.Bidder bidder, int position) =>
            new(
                position,
                bidder.Name,
                bidder.Simulated is not null,
                StatusOf(bidder.Name),
                sale.QueriesAnswered[position]
            )
            {
                Eligibility = sale.Eligibilities.Count > 0 ? sale.Eligibilities[position] : null,
                ExtensionRightsLeft = sale.ExtensionRightsLeft.Count > 0 ? sale.ExtensionRightsLeft[position] : null,
            };

        Badge? StatusOf(string name)
        {
            if (struck.Contains(name))
                return new("Struck", "error");
            if (!sale.HasOpenRound())
                return null;
            if (awaited.Contains(name))
                return inExtraTime.Contains(name) ? new("In extra time", "warning") : new("Not confirmed", "warning");

            // In extra time, the server does not tell those who confirmed from those who missed the deadline.
            var isConfirmed = inExtraTime.Count == 0 || inExtraTime.Contains(name);
            return isConfirmed ? new("Confirmed", "success") : new("Time is up");
        }
    }
}
