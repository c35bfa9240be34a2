using System.Diagnostics;
using Ica.Cli;

namespace Ica.Benchmarks;

/// <summary>Whole auctions through `ica serve`, pinned to one core and to two. The server has run one auction before, so its code is compiled.</summary>
internal static class AuctionBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row("Domain", "One core", "Two cores", "Ratio", "Outside trainer and solver", "Peak resident", "First auction, two cores");
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            var (one, two) = (await TimeAsync(domain, "0"), await TimeAsync(domain, "0,1"));
            Measure.Row(domain.Spelling(), $"{one.Seconds:F2} s", $"{two.Seconds:F2} s", $"{one.Seconds / two.Seconds:F2}", $"{1 - one.Computing / one.Seconds:P1}", $"{two.PeakBytes >> 20} MB", $"{two.First:F2} s");
        }
    }

    private static async Task<(double Seconds, double Computing, long PeakBytes, double First)> TimeAsync(V1.Domain domain, string cores)
    {
        const int Auctions = 3;
        using var server = await Server.StartAsync(cores, []);
        await using var connection = Connection.To(server.Address, null);
        var (seconds, computing) = (new List<double>(), new List<double>());
        for (var seed = 101; seed <= 101 + Auctions; seed++)
        {
            var clock = Stopwatch.StartNew();
            var auction = await SimulatedAuction.RunAsync(connection, Measure.Paper(domain, seed), "", false, Console.Error.WriteLine, (_, _) => { }, default);
            seconds.Add(clock.Elapsed.TotalSeconds);
            computing.Add(auction.Timing.TrainingSeconds + auction.Timing.SolvingSeconds);
        }

        return (seconds.Skip(1).Average(), computing.Skip(1).Average(), server.Memory().Peak, seconds[0]);
    }
}
