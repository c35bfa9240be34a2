using System.Diagnostics;
using Ica.Cli;

namespace Ica.Benchmarks;

/// <summary>Whole auctions through `ica serve`, pinned to one core and to two. The servers take turns, and each has run two auctions before, so its code is compiled. Virtual cores differ in speed, so both are measured.</summary>
internal static class AuctionBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row(
            "Domain",
            "One core",
            "Two cores",
            "Ratio",
            "Outside trainer and solver",
            "Peak resident",
            "Per problem",
            "Per iteration"
        );
        using Server first = await Server.StartAsync("0", []),
            second = await Server.StartAsync("1", []),
            pair = await Server.StartAsync("0,1", []);
        foreach (var server in new[] { first, second, pair, first, second, pair })
            await TimeAsync(server, Measure.Paper(V1.Domain.Lsvm, 100));
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            List<(double Seconds, V1.Timing Timing)> one = [],
                two = [];
            for (var seed = 101; seed <= 103; seed++)
            {
                one.Add(await TimeAsync(first, Measure.Paper(domain, seed)));
                two.Add(await TimeAsync(pair, Measure.Paper(domain, seed)));
                one.Add(await TimeAsync(second, Measure.Paper(domain, seed)));
            }

            var (slow, fast, problems) = (
                one.Average(run => run.Seconds),
                two.Average(run => run.Seconds),
                one.Average(run => run.Timing.Problems)
            );
            var (solving, computing) = (
                one.Average(run => run.Timing.SolvingSeconds),
                one.Average(run => run.Timing.SolvingSeconds + run.Timing.TrainingSeconds)
            );
            Measure.Row(
                domain.Spelling(),
                $"{slow:F2} s",
                $"{fast:F2} s",
                $"{slow / fast:F2}",
                $"{1 - computing / slow:P1}",
                $"{pair.Memory().Peak >> 20} MB",
                $"{1000 * solving / problems:F0} ms",
                $"{1000 * computing / problems:F0} ms"
            );
        }
    }

    /// <summary>The 98-item domain on two cores: the paper's auction against the joint mechanism, in turns on five seeds, once the code is compiled.</summary>
    public static async Task MrvmAsync()
    {
        using var server = await Server.StartAsync("0,1", []);
        V1.AuctionSpec Joint(long seed) => new(Measure.Paper(V1.Domain.Mrvm, seed)) { Mechanism = V1.Mechanism.Joint };
        foreach (var spec in new[] { Measure.Paper(V1.Domain.Mrvm, 100), Joint(98), Joint(99), Joint(100) })
            await TimeAsync(server, spec);
        List<(double Seconds, V1.Timing Timing)> pvm = [],
            joint = [];
        for (var seed = 101; seed <= 105; seed++)
        {
            pvm.Add(await TimeAsync(server, Measure.Paper(V1.Domain.Mrvm, seed)));
            joint.Add(await TimeAsync(server, Joint(seed)));
        }

        var (slow, fast, problems) = (
            pvm.Average(run => run.Seconds),
            joint.Average(run => run.Seconds),
            pvm.Sum(run => run.Timing.Problems)
        );
        Measure.Row("PVM", "Per problem", "Per iteration", "Joint", "Ratio", "Peak resident");
        Measure.Row(
            $"{slow:F1} s",
            $"{1000 * pvm.Sum(run => run.Timing.SolvingSeconds) / problems:F0} ms",
            $"{1000 * pvm.Sum(run => run.Timing.SolvingSeconds + run.Timing.TrainingSeconds) / problems:F0} ms",
            $"{fast:F2} s",
            $"{slow / fast:F1}",
            $"{server.Memory().Peak >> 20} MB"
        );
    }

    private static async Task<(double Seconds, V1.Timing Timing)> TimeAsync(Server server, V1.AuctionSpec spec)
    {
        await using var connection = Connection.To(server.Address, null);
        var clock = Stopwatch.StartNew();
        var auction = await SimulatedAuction.RunAsync(
            connection,
            spec,
            "",
            false,
            Console.Error.WriteLine,
            (_, _) => { },
            default
        );
        return (clock.Elapsed.TotalSeconds, auction.Timing);
    }
}
