using Ica.Cli.Load;

namespace Ica.Cli.Commands.LoadTests;

/// <summary>The options that say how much load to give, and for how long.</summary>
internal sealed class LoadOptions
{
    private const int DefaultCallers = 4;
    private const double LeastRate = 0.01;
    private const double DefaultWarmUpSeconds = 2;
    private const double MostWarmUpSeconds = TimeSpan.SecondsPerHour;
    private const double DefaultSeconds = 10;
    private const double LeastSeconds = 0.1;
    private const double MostSeconds = TimeSpan.SecondsPerDay;

    private readonly Func<int?> concurrency;
    private readonly Func<double?> rate;
    private readonly Func<double?> ramp;
    private readonly Func<double?> duration;
    private readonly Func<double?> warmUp;
    private readonly Func<double?> cancelShare;

    public LoadOptions(LeafCommand command)
    {
        concurrency = command.Option<int?>(
            "--concurrency",
            $"Callers that each wait for their answer. Default: {DefaultCallers}.",
            "N"
        );
        rate = command.Option<double?>(
            "--rate",
            "Arrivals a second, whatever the answers do. With --ramp, the first rate.",
            "N"
        );
        ramp = command.Option<double?>(
            "--ramp",
            "Find the highest rate at which p99 stays within this and nothing is refused.",
            "MILLISECONDS"
        );
        duration = command.Option<double?>(
            "--duration",
            $"The length of the test, or of each step of a ramp. Default: {DefaultSeconds}.",
            "SECONDS"
        );
        warmUp = command.Option<double?>(
            "--warm-up",
            $"Load that comes first and is not counted. Default: {DefaultWarmUpSeconds}.",
            "SECONDS"
        );
        cancelShare = command.Option<double?>(
            "--cancel-share",
            "The share of calls to cancel in flight, from 0 to 1.",
            "SHARE"
        );
    }

    public LoadPlan ReadPlan()
    {
        var isByRate = rate() is not null || ramp() is not null;
        Require.That(concurrency() is null || !isByRate, "--concurrency", "cannot go with --rate or --ramp");

        return new LoadPlan(
            Concurrency: Require.InRange(concurrency() ?? DefaultCallers, 1, LoadPlan.MostInFlight, "--concurrency"),
            Rate: rate() is { } given ? Require.InRange(given, LeastRate, LoadPlan.HighestRate, "--rate") : null,
            WarmUp: Require.InRange(warmUp() ?? DefaultWarmUpSeconds, 0, MostWarmUpSeconds, "--warm-up"),
            Duration: Require.InRange(duration() ?? DefaultSeconds, LeastSeconds, MostSeconds, "--duration"),
            CancelShare: Require.InRange(cancelShare() ?? 0, 0, 1, "--cancel-share")
        );
    }

    /// <summary>Null for a test of one step.</summary>
    public RateRamp? ReadRamp()
    {
        if (ramp() is not { } targetMs)
            return null;

        Require.InRange(targetMs, 1, LoadTest.CallLimit.TotalMilliseconds, "--ramp");
        return new RateRamp(targetMs);
    }
}
