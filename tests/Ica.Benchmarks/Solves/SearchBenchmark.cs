using Ica.Cli.Load;
using Ica.Solver.Mip;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>The value that `auto` finds against that of the paper's MIP, on problems from real MRVM auctions.</summary>
internal static class SearchBenchmark
{
    private const int Auctions = 2;
    private const int ProblemsPerAuction = 15;
    private const int MipLimitSeconds = 30;
    private const int TimedRuns = 3;

    // The target: nearly the MIP's value, in a 200th of its time.
    private const double TargetShare = 0.999;
    private const double TargetSeconds = MipLimitSeconds / 200.0;

    /// <summary>The positions in the sample of the problems that choose the MIP's back end.</summary>
    private static readonly int[] PilotPositions = [3, 14, 25];

    public static async Task RunAsync()
    {
        var sample = await SampleProblemsAsync();
        var backend = ChooseBackend([.. PilotPositions.Select(position => sample[position])]);

        Measure.Row("Problem", "auto, ms", $"auto / {backend}", "Gap to a proven optimum", "auto / bound");
        var comparisons = new List<Comparison>();
        foreach (var request in sample)
        {
            var comparison = Compare(request, backend);
            comparisons.Add(comparison);
            Row(number: comparisons.Count, comparison);
        }

        var onTarget = comparisons.Count(comparison => comparison.IsOnTarget);
        var slowest = Measure.Milliseconds(comparisons.Max(comparison => comparison.AutoSeconds));
        Console.WriteLine(
            $"99.9% of the MIP's value within 150 ms: {onTarget} of {comparisons.Count}; slowest {slowest:F0} ms."
        );
    }

    /// <summary>Cuts each auction into equal stretches, and takes the problem in the middle of each.</summary>
    private static async Task<List<V1.SolveRequest>> SampleProblemsAsync()
    {
        var sample = new List<V1.SolveRequest>();
        foreach (var seed in Enumerable.Range(Measure.FirstSeed, Auctions))
        {
            var recording = await Recording.OfAsync(Measure.Paper(V1.Domain.Mrvm, seed), default);
            var problems = recording.ModelProblems;
            for (var stretch = 0; stretch < ProblemsPerAuction; stretch++)
            {
                var middle = (2 * stretch + 1) * problems.Length / (2 * ProblemsPerAuction);
                sample.Add(problems[middle]);
            }
        }

        return sample;
    }

    /// <summary>The back end that gets furthest on the pilot's problems.</summary>
    private static Backend ChooseBackend(V1.SolveRequest[] pilot)
    {
        var shares = MipRun.Backends.ToDictionary(backend => backend, backend => MeanShareOfAuto(pilot, backend));

        var descriptions = shares.Select(share => $"{share.Key} {share.Value:F3}");
        Console.WriteLine($"Pilot, as a share of auto: {string.Join(", ", descriptions)}");
        return shares.MaxBy(share => share.Value).Key;
    }

    private static double MeanShareOfAuto(V1.SolveRequest[] pilot, Backend backend) =>
        pilot.Average(request => MipRun.Of(request, backend, MipLimitSeconds).Value / AutoValue(request));

    private static double AutoValue(V1.SolveRequest request) => Solving.Run(request, default).Solutions[0].Value;

    private static Comparison Compare(V1.SolveRequest request, Backend backend)
    {
        var autoValue = AutoValue(request);
        var autoSeconds = Measure.Median(TimedRuns, () => Solving.Run(request, default));
        return new(autoValue, autoSeconds, MipRun.Of(request, backend, MipLimitSeconds));
    }

    private static void Row(int number, Comparison comparison)
    {
        var mip = comparison.Mip;
        var shareOfMip = comparison.AutoValue / mip.Value;
        Measure.Row(
            number,
            $"{Measure.Milliseconds(comparison.AutoSeconds):F0}",
            mip.HasAllocation ? $"{shareOfMip:F4}" : "no allocation",
            mip.IsProven ? $"{1 - shareOfMip:P4}" : "-",
            $"{comparison.AutoValue / mip.Bound:F3}"
        );
    }

    private sealed record Comparison(double AutoValue, double AutoSeconds, MipRun Mip)
    {
        public bool IsOnTarget => AutoValue >= TargetShare * Mip.Value && AutoSeconds <= TargetSeconds;
    }
}
