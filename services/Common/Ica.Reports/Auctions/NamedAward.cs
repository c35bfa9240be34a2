namespace Ica.Reports.Auctions;

/// <summary>What one bidder gets and pays, under the bidder's name.</summary>
internal sealed record NamedAward(string Bidder, Bundle Bundle, double Value, double Payment)
{
    public static NamedAward Of(string bidder, V1.Award message)
    {
        var award = message.ToCore();
        return new NamedAward(bidder, award.Bundle, award.Value, award.Payment);
    }
}
