using System.Diagnostics;

namespace Ica.Cli.Commands;

internal sealed class RunCommand : LeafCommand
{
    private readonly Terminal terminal;

    public RunCommand(Terminal terminal)
        : base("run", "Run one auction among simulated bidders.", "ica run --domain lsvm --variant legacy --seed 1")
    {
        this.terminal = terminal;
        var seed = Option<long>("--seed", "The instance's seed, which also fixes the auction.", "N", required: true);
        var simulation = new SimulationOptions(this, domainRequired: true);
        var saveProblems = Option<string>(
            "--save-problems",
            "Write each problem on models to this folder, for `ica solve`.",
            "DIR"
        );
        var (server, json) = (ServerOptions.OrLocal(this), JsonFlag());
        Does(async cancel =>
        {
            var spec = simulation.ApplyTo(new V1.AuctionSpec { Simulation = new() { Seed = seed() } });
            spec.Name = spec.Name is "" ? $"{spec.Simulation.Domain.Spelling()} seed {seed()}" : spec.Name;
            Require.That(
                saveProblems() is null || server.Server is null,
                "--save-problems",
                "works only without --server"
            );
            if (saveProblems() is { } folder)
                Directory.CreateDirectory(folder);
            await using var connection = await server.ConnectOrHostAsync(saveProblems());
            await RunAsync(connection, spec, json(), cancel);
        });
    }

    private async Task RunAsync(Connection connection, V1.AuctionSpec spec, bool json, CancellationToken cancel)
    {
        var (clock, queries) = (Stopwatch.StartNew(), 0);
        var auction = await SimulatedAuction.RunAsync(
            connection,
            spec,
            Guid.NewGuid().ToString(),
            cancelOnInterrupt: true,
            terminal.Say,
            (round, expected) =>
            {
                var asked = round.Queries.Sum(list => list.Queries.Count);
                var estimate = round.Round <= expected ? $" of about {expected}" : "";
                terminal.Progress(
                    $"round {round.Round}{estimate}: {asked} queries, {queries += asked} in all, {clock.Elapsed.TotalSeconds:F1} s"
                );
            },
            cancel
        );
        var seconds = clock.Elapsed.TotalSeconds;
        var result = await connection.CallAsync(
            options => connection.Experiments.MeasureAuctionAsync(new() { AuctionId = auction.Id }, options),
            cancel
        );
        if (json)
        {
            terminal.Json(
                new
                {
                    result.Welfare,
                    result.OptimalWelfare,
                    Efficiency = SimulatedAuction.Efficiency(result),
                    result.Revenue,
                    Seconds = seconds,
                    auction.Timing.TrainingSeconds,
                    auction.Timing.SolvingSeconds,
                    Rounds = auction.Round,
                    Bidders = result.Bidders.Select(bidder => new
                    {
                        bidder.Items,
                        bidder.Award.Value,
                        bidder.Award.Payment,
                        bidder.Queries,
                    }),
                }
            );
            return;
        }

        terminal.Table(
            ["Bidder", "Items", ">Value", ">Payment", ">Queries"],
            result.Bidders.Select(
                (bidder, i) =>
                    new[]
                    {
                        auction.Spec.Bidders[i].Name,
                        Terminal.Ranges(bidder.Items),
                        Terminal.Money(bidder.Award.Value),
                        Terminal.Money(bidder.Award.Payment),
                        bidder.Queries.ToString(),
                    }
            )
        );
        terminal.Line();
        terminal.Line(
            $"Efficiency  {100 * SimulatedAuction.Efficiency(result):F2}%  (welfare {Terminal.Money(result.Welfare)} of {Terminal.Money(result.OptimalWelfare)})"
        );
        terminal.Line(
            $"Revenue     {Terminal.Money(result.Revenue)}  ({100 * result.Revenue / result.OptimalWelfare:F1}% of the optimal welfare, by {auction.Spec.PaymentRule.Spelling()} payments)"
        );
        terminal.Line(
            $"Queries     {result.Bidders.Average(bidder => bidder.Queries):F1} per bidder, in {auction.Round} rounds"
        );
        terminal.Line(
            $"Time        {seconds:F1} s  (over all cores: training {auction.Timing.TrainingSeconds:F1} s, solving {auction.Timing.SolvingSeconds:F1} s)"
        );
    }
}
