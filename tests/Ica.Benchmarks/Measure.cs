using System.Diagnostics;
using Ica.Cli;

namespace Ica.Benchmarks;

internal static class Measure
{
    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        return (work(), clock.Elapsed.TotalSeconds);
    }

    /// <summary>The median of several runs, after one to warm up.</summary>
    public static double Median<T>(int runs, Func<T> work)
    {
        work();
        return Enumerable.Range(0, runs).Select(_ => Once(work).Seconds).Order().ElementAt(runs / 2);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static V1.AuctionSpec Paper(V1.Domain domain, long seed) => new() { Simulation = new() { Domain = domain, Variant = V1.Variant.Legacy, Seed = seed } };

    /// <summary>Runs a real auction, and gives its problems on models in the order of the rounds, and its events.</summary>
    public static async Task<(V1.SolveRequest[] Problems, V1.Event[] Events)> RecordAsync(V1.AuctionSpec spec)
    {
        var folder = Directory.CreateTempSubdirectory("ica-bench-");
        await using var connection = await Connection.LocalAsync(folder.FullName);
        var created = await connection.Auctions.CreateAuctionAsync(new() { Spec = spec });
        var events = await connection.WatchAsync(created.Auction.Id, 0, Console.Error.WriteLine, default).ToArrayAsync();
        V1.SolveRequest[] problems = [.. folder.GetFiles().OrderBy(file => file.Name).Select(file => V1.SavedProblem.Parser.ParseJson(File.ReadAllText(file.FullName)))
            .Select(saved => new V1.SolveRequest { Catalogue = saved.Catalogue, Bidders = { saved.Bidders }, Problems = { saved.Problem }, Seed = saved.Seed })];
        folder.Delete(recursive: true);
        return (problems, events);
    }
}
