namespace Ica.Cli.Load;

/// <summary>Finds the highest rate at which p99 stays within a target, and no call is refused or fails.</summary>
internal sealed class RateRamp(double targetMs)
{
    private const double DefaultFirstRate = 8;
    private const double LowestRate = 0.5;
    private const int MostSteps = 16;

    /// <summary>The search ends once a rate that is too high is within this factor of one that is not.</summary>
    private const double Precision = 1.15;

    public bool IsMetBy(LoadResult step) => step is { Completed: > 0, Refused: 0, Failed: 0 } && step.P99Ms <= targetMs;

    /// <summary>Doubles the rate until it is too high, then halves the interval. Gives the steps by rate.</summary>
    public async Task<LoadResult[]> RunAsync(LoadPlan plan, Func<LoadPlan, Task<LoadResult>> runStep)
    {
        var steps = new List<LoadResult>();
        var highestMet = 0.0;
        var lowestMissed = double.PositiveInfinity;
        var rate = plan.Rate ?? DefaultFirstRate;

        while (steps.Count < MostSteps && lowestMissed > Precision * highestMet && IsWorthTrying(rate))
        {
            var step = await runStep(plan with { Rate = rate });
            steps.Add(step);

            if (IsMetBy(step))
                highestMet = rate;
            else
                lowestMissed = rate;

            rate = double.IsFinite(lowestMissed) ? (highestMet + lowestMissed) / 2 : 2 * rate;
        }

        return [.. steps.OrderBy(step => step.Rate)];
    }

    private static bool IsWorthTrying(double rate) => rate is >= LowestRate and <= LoadPlan.HighestRate;
}
