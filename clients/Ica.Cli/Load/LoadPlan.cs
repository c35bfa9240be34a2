namespace Ica.Cli.Load;

/// <summary>A fixed number of callers or, if there is a rate, a fixed number of arrivals a second.</summary>
/// <param name="WarmUp">The seconds of load that come first, and are not counted.</param>
/// <param name="Duration">The seconds of load that are counted.</param>
/// <param name="CancelShare">The share of calls that are given up after a few milliseconds.</param>
internal sealed record LoadPlan(int Concurrency, double? Rate, double WarmUp, double Duration, double CancelShare = 0)
{
    public const int MostInFlight = 5000;
    public const double HighestRate = 100_000;

    /// <summary>The second at which calls stop being made.</summary>
    public double End => WarmUp + Duration;
}
