using Grpc.Core;
using Ica.Cli;
using Xunit.Abstractions;

namespace Ica.Tests.EndToEnd;

public sealed class DurabilityTests(ITestOutputHelper output) : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task Killing_the_server_at_random_loses_nothing_and_changes_no_outcome()
    {
        using var server = Child.Service("ica", $"Database={scratch["ica.db"]}", "LeaseSeconds=1");
        var kills = Faults.Full ? 100 : 4;
        var (sales, receipts) = await Faults.CarryAsync(
            server.Address,
            2,
            2,
            Task.Run(async () =>
            {
                for (var (rng, k) = (new Rng(1), 0); k < kills; k++)
                {
                    await server.ReadyAsync();
                    await Task.Delay(rng.Below(1500));
                    server.Kill();
                    server.Start();
                }
            })
        );
        output.WriteLine($"{kills} kills, {sales} sales, {receipts} acknowledged submissions");
    }

    [Fact]
    public async Task Bidders_get_back_the_time_that_the_server_was_down()
    {
        using var server = Child.Service("ica", $"Database={scratch["ica.db"]}", "LeaseSeconds=1");
        await server.ReadyAsync();
        await using var auctioneer = Connection.To(server.Address, null);
        await using var sale = await Sale.CreateAsync(
            auctioneer,
            server.Address,
            new(Sale.Spec()) { RoundLength = new() { Seconds = 6 } }
        );
        var deadline = (await sale.RoundAsync(0)).Deadline.ToDateTime();
        server.Kill();
        var down = DateTime.UtcNow;
        await Task.Delay(deadline - down);
        server.Start();
        await sale.SubmitAsync(0, new() { Round = 1, Confirm = true });
        var extension = (
            await auctioneer.WatchAsync(sale.Id, 0, _ => { }, default).FirstAsync(e => e.RoundExtended is not null)
        ).RoundExtended;
        Assert.True(extension.Deadline.ToDateTime() - extension.OutageEnd.ToDateTime() >= deadline - down);
    }

    [Fact]
    public async Task A_full_disk_is_an_error_and_never_an_acknowledgement()
    {
        // A limit on file size makes writes fail as on a full disk.
        var environment = new Dictionary<string, string>
        {
            ["Ica__Port"] = $"{Child.FreePort()}",
            ["Ica__Database"] = scratch["ica.db"],
            ["Ica__CallsPerSecond"] = "10000",
            ["DOTNET_EnableWriteXorExecute"] = "0",
        };
        using var full = new Child(
            "sh",
            [
                "-c",
                "trap '' XFSZ; ulimit -f 1200; exec dotnet \"$0\" serve",
                Path.Combine(AppContext.BaseDirectory, "ica.dll"),
            ],
            environment
        );
        await full.ReadyAsync();
        await using var auctioneer = Connection.To(full.Address, null);
        await using var sale = await Sale.CreateAsync(auctioneer, full.Address, Sale.Spec());
        await sale.RoundAsync(0);
        var acknowledged = 0;
        await Verify.FailsAsync(StatusCode.Unavailable, async () =>
        {
            for (; acknowledged < 2000; acknowledged++)
                await sale.Bidders[0]
                    .Bidder.SubmitAsync(
                        new()
                        {
                            Submission = new()
                            {
                                Round = 1,
                                Answers =
                                {
                                    new V1.Answer { QueryId = 1, Value = acknowledged + 1 },
                                },
                            },
                        }
                    );
        });

        full.Kill();
        using var roomy = Child.Service("ica", $"Database={scratch["ica.db"]}", $"Port={environment["Ica__Port"]}");
        Assert.Equal(acknowledged, (await sale.RoundAsync(0)).Answers.Single().Value);
    }

    public void Dispose() => scratch.Dispose();
}
