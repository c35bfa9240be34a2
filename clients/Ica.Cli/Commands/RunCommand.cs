using System.Diagnostics;
using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands;

internal sealed class RunCommand : LeafCommand
{
    private const int Percent = 100;
    private const long SeedForValues = 1;

    private readonly Terminal terminal;
    private readonly Func<long?> seed;
    private readonly SimulationOptions simulation;
    private readonly Func<string?> valuesPath;
    private readonly Func<string?> cataloguePath;
    private readonly Func<Dialect> dialect;
    private readonly Func<string?> saveProblems;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public RunCommand(Terminal terminal)
        : base("run", "Run one auction among simulated bidders.", "ica run --domain lsvm --variant legacy --seed 1")
    {
        this.terminal = terminal;
        seed = Option<long?>(
            "--seed",
            "The instance's seed, which also fixes the auction. With --values, default: 1.",
            "N"
        );
        simulation = new SimulationOptions(this, domainRequired: false);
        valuesPath = Option<string>("--values", "A bid file to take as the true values, in place of --domain.", "FILE");
        cataloguePath = Option<string>("--catalogue", "A table of the goods, for a bid table in --values.", "FILE");
        dialect = DialectOptions.AddTo(this, terminal);
        saveProblems = Option<string>(
            "--save-problems",
            "Write each problem on models to this folder, for `ica solve`.",
            "DIR"
        );
        server = ServerOptions.OrLocal(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var spec = ReadSpec();
        if (saveProblems() is { } folder)
        {
            Require.That(server.Server is null, "--save-problems", "works only without --server");
            Directory.CreateDirectory(folder);
        }

        await using var connection = await server.ConnectOrHostAsync(saveProblems());
        var clock = Stopwatch.StartNew();
        var auction = await RunWithProgressAsync(connection, spec, clock, cancel);
        var seconds = clock.Elapsed.TotalSeconds;

        var request = new V1.MeasureAuctionRequest { AuctionId = auction.Id };
        var result = await connection.CallAsync(
            options => connection.Experiments.MeasureAuctionAsync(request, options),
            cancel
        );

        if (json())
        {
            PrintJson(auction, result, seconds);
            return;
        }

        PrintAwards(auction, result);
        terminal.Line();
        PrintSummary(auction, result, seconds);
    }

    private V1.AuctionSpec ReadSpec()
    {
        var spec = simulation.ApplyTo(new V1.AuctionSpec { Simulation = new() { Seed = seed() ?? SeedForValues } });
        var instance = spec.Simulation;
        var hasDomain = instance.Domain != V1.Domain.Unspecified;
        if (valuesPath() is { } path)
        {
            Require.That(!hasDomain, "--values", "cannot be combined with --domain");
            new ValuesFile(path, cataloguePath(), dialect()).ApplyTo(instance);
        }
        else
        {
            Require.That(hasDomain, "--domain", "is required, unless --values is given");
            Require.That(seed() is not null, "--seed", "is required with --domain");
            Require.That(cataloguePath() is null, "--catalogue", "works only with --values");
        }

        if (spec.Name is "")
            spec.Name = $"{instance.Domain.Spelling()} seed {seed() ?? SeedForValues}";
        return spec;
    }

    private Task<V1.Auction> RunWithProgressAsync(
        Connection connection,
        V1.AuctionSpec spec,
        Stopwatch clock,
        CancellationToken cancel
    )
    {
        var queriesSoFar = 0;
        var requestId = Guid.NewGuid().ToString();
        return SimulatedAuction.RunAsync(
            connection,
            spec,
            requestId,
            cancelOnInterrupt: true,
            terminal.Say,
            ShowRound,
            cancel
        );

        void ShowRound(V1.RoundOpened round, int expectedRounds)
        {
            var queries = round.Queries.Sum(list => list.Queries.Count);
            queriesSoFar += queries;

            var estimate = round.Round <= expectedRounds ? $" of about {expectedRounds}" : "";
            var seconds = clock.Elapsed.TotalSeconds;
            terminal.Progress(
                $"round {round.Round}{estimate}: {queries} queries, {queriesSoFar} in all, {seconds:F1} s"
            );
        }
    }

    private void PrintJson(V1.Auction auction, V1.MeasureAuctionResponse result, double seconds)
    {
        var bidders = result.Bidders.Select(bidder => new
        {
            bidder.Items,
            bidder.Award.Value,
            bidder.Award.Payment,
            bidder.Queries,
        });
        var document = new
        {
            result.Welfare,
            result.OptimalWelfare,
            WelfareBound = auction.Outcome.HasWelfareBound ? auction.Outcome.WelfareBound : (double?)null,
            Efficiency = SimulatedAuction.Efficiency(result),
            result.Revenue,
            Seconds = seconds,
            auction.Timing.TrainingSeconds,
            auction.Timing.SolvingSeconds,
            Rounds = auction.Round,
            Bidders = bidders,
        };
        terminal.JsonWithoutNulls(document);
    }

    private void PrintAwards(V1.Auction auction, V1.MeasureAuctionResponse result)
    {
        var catalogue = valuesPath() is null ? null : auction.Spec.Catalogue.ToCore();
        var rows = new List<string[]>();
        foreach (var (index, bidder) in result.Bidders.Index())
        {
            var name = auction.Spec.Bidders[index].Name;
            var value = Money.Format(bidder.Award.Value);
            var payment = Money.Format(bidder.Award.Payment);
            var items = catalogue is null
                ? Terminal.Ranges(bidder.Items)
                : BundleText.Format(bidder.Award.Bundle.ToCore(), catalogue);
            rows.Add([name, items, value, payment, $"{bidder.Queries}"]);
        }

        terminal.Table(["Bidder", "Items", ">Value", ">Payment", ">Queries"], rows);
    }

    private void PrintSummary(V1.Auction auction, V1.MeasureAuctionResponse result, double seconds)
    {
        var efficiency = Percent * SimulatedAuction.Efficiency(result);
        var welfare = $"welfare {Money.Format(result.Welfare)} of {Money.Format(result.OptimalWelfare)}";
        terminal.Line($"Efficiency  {efficiency:F2}%  ({welfare})");

        if (auction.Standing is { HasWelfareBound: true } standing)
            terminal.Line($"Bound       {Standings.DescribeBound(standing.WelfareBound, standing.Welfare)}");

        var revenue = Money.Format(result.Revenue);
        var revenueShare = Percent * SimulatedAuction.ShareOfOptimum(result.Revenue, result);
        var rule = auction.Spec.PaymentRule.Spelling();
        terminal.Line($"Revenue     {revenue}  ({revenueShare:F1}% of the optimal welfare, by {rule} payments)");

        var meanQueries = result.Bidders.Average(bidder => bidder.Queries);
        terminal.Line($"Queries     {meanQueries:F1} per bidder, in {auction.Round} rounds");

        var work = $"training {auction.Timing.TrainingSeconds:F1} s, solving {auction.Timing.SolvingSeconds:F1} s";
        terminal.Line($"Time        {seconds:F1} s  (over all cores: {work})");
    }
}
