using Grpc.Core;
using Ica.Cli;
using Xunit.Abstractions;

namespace Ica.Tests.EndToEnd;

public sealed class DurabilityTests(ITestOutputHelper output) : IDisposable
{
    private readonly Scratch scratch = new();

    private string Database => scratch["ica.db"];

    [Fact]
    public async Task Killing_the_server_at_random_loses_nothing_and_changes_no_outcome()
    {
        var kills = FaultTrial.IsFullLength ? 100 : 4;
        var certificate = SelfSignedCertificate.Write(scratch);
        using var server = Child.Service(
            "ica",
            [$"Database={Database}", "LeaseSeconds=1", .. certificate.ServiceSettings]
        );

        var killing = Task.Run(() => KillAtRandomAsync(server, kills));
        var tally = await FaultTrial.RunAsync(server.Address, salesAtOnce: 2, leastSales: 2, killing, certificate.File);

        output.WriteLine($"{kills} kills, {tally.Sales} sales, {tally.Receipts} acknowledged submissions");
    }

    [Fact]
    public async Task Bidders_get_back_the_time_that_the_server_was_down()
    {
        using var server = Child.Service("ica", $"Database={Database}", "LeaseSeconds=1");
        await server.ReadyAsync();
        await using var auctioneer = Connection.To(server.Address, null);
        var spec = new V1.AuctionSpec(LiveSale.Spec()) { RoundLength = new() { Seconds = 6 } };
        await using var sale = await LiveSale.CreateAsync(auctioneer, server.Address, spec);
        var round = await sale.RoundAsync(0);

        server.Kill();
        var timeLost = round.Deadline.ToDateTime() - DateTime.UtcNow;
        await Task.Delay(timeLost);
        server.Start();
        await sale.ConfirmAsync(bidder: 0, round: 1);

        var events = auctioneer.WatchAsync(sale.Id, 0, _ => { }, default);
        var extension = await events.Select(e => e.RoundExtended).FirstAsync(extended => extended is not null);
        var timeGiven = extension.Deadline.ToDateTime() - extension.OutageEnd.ToDateTime();
        Assert.True(timeGiven >= timeLost);
    }

    [Fact]
    public async Task A_full_disk_is_an_error_and_never_an_acknowledgement()
    {
        var port = Child.FreePort();
        using var cramped = StartOnASmallDisk(port);
        await cramped.ReadyAsync();
        await using var auctioneer = Connection.To(cramped.Address, null);
        await using var sale = await LiveSale.CreateAsync(auctioneer, cramped.Address, LiveSale.Spec());
        await sale.RoundAsync(0);

        var lastAcknowledged = await RaiseAnAnswerUntilUnavailableAsync(sale.Bidders[0]);
        cramped.Kill();
        using var roomy = Child.Service("ica", $"Database={Database}", $"Port={port}");

        var round = await sale.RoundAsync(0);
        Assert.Equal(lastAcknowledged, round.Answers.Single().Value);
    }

    public void Dispose() => scratch.Dispose();

    private static async Task KillAtRandomAsync(Child server, int kills)
    {
        const int LongestLifeMilliseconds = 1500;

        var rng = new Rng(seed: 1);
        for (var done = 0; done < kills; done++)
        {
            await server.ReadyAsync();
            await Task.Delay(rng.Below(LongestLifeMilliseconds));
            server.Kill();
            server.Start();
        }
    }

    /// <summary>Answers one query with 1, 2, 3 and so on, and gives the last value that was acknowledged.</summary>
    private static async Task<int> RaiseAnAnswerUntilUnavailableAsync(Connection connection)
    {
        const int MoreThanTheDiskHolds = 2000;

        var lastAcknowledged = 0;
        await Verify.FailsAsync(StatusCode.Unavailable, KeepRaisingAsync);
        return lastAcknowledged;

        async Task KeepRaisingAsync()
        {
            for (var value = 1; value <= MoreThanTheDiskHolds; value++)
            {
                await connection.Bidder.SubmitAsync(
                    new() { Submission = LiveSale.FirstRoundAnswer(queryId: 1, value) }
                );
                lastAcknowledged = value;
            }
        }
    }

    /// <summary>A limit on file size makes writes fail as on a full disk.</summary>
    private Child StartOnASmallDisk(int port)
    {
        const string ServeWithLimit = "trap '' XFSZ; ulimit -f 1200; exec dotnet \"$0\" serve";

        var environment = new Dictionary<string, string>
        {
            ["Ica__Port"] = $"{port}",
            ["Ica__Database"] = Database,
            ["Ica__CallsPerSecond"] = "10000",
            ["DOTNET_EnableWriteXorExecute"] = "0",
        };
        return new Child("sh", ["-c", ServeWithLimit, Child.Built("ica")], environment);
    }
}
