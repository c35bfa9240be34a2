namespace Ica.Benchmarks;

/// <summary>The 98-item domain on two cores: the paper's auction and the joint mechanism take turns.</summary>
internal static class MrvmBenchmark
{
    private const int Seeds = 5;
    private const int PvmWarmUpSeed = 100;
    private static readonly int[] JointWarmUpSeeds = [98, 99, 100];

    public static async Task RunAsync()
    {
        using var server = await Server.StartAsync(Cores.Both);
        await AuctionTimes.WarmUpAsync(server, Pvm(PvmWarmUpSeed));
        foreach (var seed in JointWarmUpSeeds)
            await AuctionTimes.WarmUpAsync(server, Joint(seed));

        var pvm = new AuctionTimes();
        var joint = new AuctionTimes();
        foreach (var seed in Enumerable.Range(Measure.FirstSeed, Seeds))
        {
            await pvm.RunAsync(server, Pvm(seed));
            await joint.RunAsync(server, Joint(seed));
        }

        Measure.Row("PVM", "Per problem", "Per iteration", "Joint", "Ratio", "Peak resident");
        Measure.Row(
            $"{pvm.Seconds:F1} s",
            $"{pvm.MillisecondsPerProblem:F0} ms",
            $"{pvm.MillisecondsPerIteration:F0} ms",
            $"{joint.Seconds:F2} s",
            $"{pvm.Seconds / joint.Seconds:F1}",
            $"{server.PeakResidentMegabytes()} MB"
        );
    }

    private static V1.AuctionSpec Pvm(long seed) => Measure.Paper(V1.Domain.Mrvm, seed);

    private static V1.AuctionSpec Joint(long seed) => new(Pvm(seed)) { Mechanism = V1.Mechanism.Joint };
}
