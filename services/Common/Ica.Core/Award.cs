namespace Ica.Core;

/// <summary>What one bidder gets and pays.</summary>
internal sealed record Award(Bundle Bundle, double Value, double Payment = 0)
{
    public static Award Nothing { get; } = new(Bundle.Empty, 0);
}
