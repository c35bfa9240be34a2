namespace Ica.Orchestrator.Auctions;

/// <summary>All bidders (the main economy), or all but one (a marginal economy).</summary>
internal readonly record struct Economy(int? Absent)
{
    public static Economy Main => default;

    /// <summary>A number for deriving seeds.</summary>
    public int Key => Absent ?? -1;

    public static Economy Without(int bidder) => new(bidder);

    /// <summary>The marginal economies that have members, in the bidders' order, and then the main one.</summary>
    public static Economy[] All(Sale sale) =>
        sale.Bidders.Length > 1 ? [.. sale.Bidders.Select(Without), Main] : [Main];

    public bool Contains(int bidder) => bidder != Absent;

    public int[] Members(Sale sale) => [.. sale.Bidders.Where(Contains)];
}
