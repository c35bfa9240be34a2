using Ica.Cli;
using Ica.Files;

namespace Ica.Tests.Compatibility;

/// <summary>
/// What version 1 stored must open, whole, for good. Each database holds one finished sale, and one in the middle of
/// its second round.
/// </summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_sqlite_database_opens_and_its_open_round_goes_on()
    {
        File.Copy(Sample("ica.db"), scratch["ica.db"]);
        await ContinueAsync(scratch["ica.db"]);
    }

    [SkippableFact]
    public async Task A_postgres_dump_restores_and_its_open_round_goes_on()
    {
        await using var postgres = await Postgres.StartAsync();
        await postgres.ExecuteAsync(File.ReadAllText(Sample("postgres.sql")));
        await ContinueAsync(postgres.ConnectionString);
    }

    [Fact]
    public async Task The_files_keep_their_meaning()
    {
        Assert.Contains(
            "follow from the reports",
            (await Command.RunAsync("auction audit", Sample("history.json"))).Succeeded().Output
        );
        Assert.Equal(
            7,
            (await Command.RunAsync("solve --json", Sample("problem.json"))).Json.GetProperty("value").GetDouble(),
            5
        );
        Assert.Equal(
            561.149,
            (await Command.RunAsync("solve --json", Sample("site-problem.json"))).Json.GetProperty("value").GetDouble(),
            3
        );
        var spec = AuctionFile.Read(Sample("auction.yaml"), new());
        Assert.Equal(
            (2, 10, "south", 7200),
            (
                spec.Catalogue.Goods[0].Units,
                spec.Catalogue.Goods[0].ReservePrice,
                spec.Catalogue.Goods[2].Labels["zone"],
                spec.RoundLength.Seconds
            )
        );
        Assert.True(
            (await Command.RunAsync("solve --json", Sample("saved-problem.json")))
                .Json.GetProperty("optimal")
                .GetBoolean()
        );
    }

    [Fact]
    public async Task An_experiment_goes_on_from_its_journal()
    {
        File.Copy(Sample("journal.jsonl"), scratch["journal.jsonl"]);
        (await Command.RunAsync("experiment run", Sample("experiment.yaml"), "--out", scratch.Path)).Succeeded();
        string[] stored = File.ReadAllLines(Sample("journal.jsonl")),
            now = File.ReadAllLines(scratch["journal.jsonl"]);
        Assert.Equal(stored, now[..^1]);
        Assert.Contains("\"seed\":2,", now[^1]);
    }

    public void Dispose() => scratch.Dispose();

    private static string Sample(string name) => Repository.File($"tests/Ica.Tests/Compatibility/v1/{name}");

    private async Task ContinueAsync(string database)
    {
        await using var server = await TestServer.StartAsync(settings => settings with { Database = database });
        var auctions = (await server.Client.Auctions.ListAuctionsAsync(new())).Auctions;
        Assert.Equal([V1.AuctionState.Open, V1.AuctionState.Finished], auctions.Select(auction => auction.State));
        await using var bidder = Connection.To(
            server.Address,
            (await server.Client.Auctions.ReissueTokenAsync(new() { AuctionId = auctions[0].Id, Bidder = "Zoë" }))
                .Token
                .Token
        );
        Assert.Equal(500.25, Assert.Single((await bidder.Bidder.GetViewAsync(new())).View.OpenRound.Answers).Value);
        await foreach (var news in bidder.StreamAsync(options => bidder.Bidder.WatchView(new(), options), default))
        {
            if (news.View.OpenRound is { Confirmed: false } round)
                await bidder.Bidder.SubmitAsync(
                    new()
                    {
                        Submission = new() { Round = round.Round, Confirm = true },
                    }
                );
        }

        foreach (var auction in auctions)
        {
            Assert.Equal(500.25, new Transcript(await server.EventsAsync(auction.Id)).Awards[0].Value);
            (
                await Command.RunAsync(
                    $"auction export {auction.Id} --server {server.Address} --out",
                    scratch["export"]
                )
            ).Succeeded();
            (await Command.RunAsync("auction audit", scratch["export/history.json"])).Succeeded();
        }
    }
}
