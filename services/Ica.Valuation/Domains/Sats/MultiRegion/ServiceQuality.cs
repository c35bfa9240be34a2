namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>
/// The share of a region's full value that a share of its capacity brings: the piecewise linear function through
/// (0, 0), (0.01, 0.27), (knee, 0.73) and (1, 1). A bidder with more subscribers has its knee further out.
/// </summary>
internal static class ServiceQuality
{
    private const double BasicCapacity = 0.01;
    private const double KneeBeyondMarketShare = 0.3;
    private const double BasicQuality = 0.27;
    private const double KneeQuality = 0.73;

    // These follow from the points, but computing them could change their last bit.
    private const double SlopeToBasic = 27;
    private const double RiseToKnee = 0.46;
    private const double RiseToFull = 0.27;

    public static double At(double capacityShare, double marketShare)
    {
        if (capacityShare <= BasicCapacity)
            return SlopeToBasic * capacityShare;

        var knee = marketShare + KneeBeyondMarketShare;
        if (capacityShare <= knee)
            return BasicQuality + RiseToKnee * (capacityShare - BasicCapacity) / (knee - BasicCapacity);
        return KneeQuality + RiseToFull * (capacityShare - knee) / (1 - knee);
    }
}
