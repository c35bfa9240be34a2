namespace Ica.Valuation.Worlds;

/// <summary>A kind of bidder, with how many of them an instance has by default, and at most.</summary>
internal sealed record BidderType(string Name, int Standard, int Most);

/// <summary>How many bidders of each type an instance has.</summary>
internal sealed class BidderMix(IReadOnlyDictionary<string, int> counts)
{
    public static BidderMix Standard { get; } = new(new Dictionary<string, int>());

    /// <summary>The type of each bidder, in order.</summary>
    public BidderType[] Types(params BidderType[] types)
    {
        RejectUnknownTypes([.. types.Select(type => type.Name)]);

        BidderType[] bidders = [.. types.SelectMany(type => Enumerable.Repeat(type, CountOf(type)))];
        Require.That(bidders.Length > 0, "bidder_counts", "there must be at least one bidder");
        return bidders;
    }

    private void RejectUnknownTypes(string[] known)
    {
        var unknown = counts.Keys.Except(known).FirstOrDefault();
        if (unknown is null)
            return;

        throw new InputException("bidder_counts", $"{Require.Quote(unknown)} is not one of {string.Join(", ", known)}");
    }

    private int CountOf(BidderType type)
    {
        var count = counts.GetValueOrDefault(type.Name, type.Standard);
        return Require.InRange(count, 0, type.Most, $"bidder_counts.{type.Name}");
    }
}
