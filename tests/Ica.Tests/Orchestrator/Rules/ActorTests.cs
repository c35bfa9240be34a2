using Google.Protobuf;
using Ica.Orchestrator;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class ActorTests : IAsyncLifetime
{
    private static readonly V1.Actor Ann = new()
    {
        Role = V1.Role.Auctioneer,
        Name = "ann",
        Subject = "someone",
        Organisation = "north",
    };

    private Customers customers;
    private string id;
    private V1.Event[] events;

    public async Task InitializeAsync()
    {
        customers = await Customers.StartAsync();
        await using var north = customers.Connect("north");
        await using var sale = await LiveSale.CreateAsync(north, customers.Server.Address, LiveSale.Spec());
        id = sale.Id;

        await sale.RoundAsync(0);
        await IcaAsync($"pause {id} --reason storm");
        await IcaAsync($"resume {id} --reason calm");
        await IcaAsync($"extend {id} --by 1h --reason late");
        await sale.ConfirmAsync(bidder: 0, round: 1);
        await IcaAsync($"reissue {id} --bidder rival-1 --reason lost");
        await customers.Server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = id });
        events = await north.WatchAsync(id, 0, _ => { }, default).ToArrayAsync();
    }

    public async Task DisposeAsync() => await customers.DisposeAsync();

    [Fact]
    public async Task Each_event_names_who_caused_it_and_why()
    {
        var bidder = new V1.Actor { Role = V1.Role.Bidder, Name = "rival-0" };
        var key = new V1.Actor { Role = V1.Role.Auctioneer, Name = "auctioneer key" };

        var watched = (await IcaAsync($"watch {id}")).Output;

        Assert.Equal([Ann, null, Ann, Ann, Ann, bidder, Ann, key], events.Select(entry => entry.Actor));
        Assert.Contains("paused: storm (by ann)", watched);
        Assert.Contains("resumed: calm (by ann)", watched);
        Assert.Contains("UTC: late (by ann)", watched);
        Assert.Contains("rival-1 got a new token: lost (by ann)", watched);
    }

    [Fact]
    public async Task The_audit_refuses_an_actor_who_had_no_right()
    {
        var pause = Array.FindIndex(events, entry => entry.Paused is not null);
        var submission = Array.FindIndex(events, entry => entry.ReportsReceived is not null);

        Assert.Null(await FaultAfterAsync(_ => { }));
        Assert.Contains("not allowed", await FaultAfterAsync(forged => forged[pause].Actor.Role = V1.Role.Observer));
        Assert.Contains("not allowed", await FaultAfterAsync(forged => forged[pause].Actor.Role = V1.Role.Bidder));
        Assert.Contains("not allowed", await FaultAfterAsync(forged => forged[pause].Actor.Organisation = "south"));
        Assert.Contains("not allowed", await FaultAfterAsync(forged => forged[submission].Actor.Name = "rival-1"));
    }

    [Fact]
    public async Task A_released_auction_gains_nothing_that_its_release_cannot_read()
    {
        using var scratch = new Scratch();
        File.Copy(Repository.File("tests/Ica.Tests/Compatibility/v1/ica.db"), scratch["ica.db"]);
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                Database = scratch["ica.db"],
            }
        );
        var open = (await server.Client.Auctions.ListAuctionsAsync(new())).Auctions[0];

        await LiveSale.ReissueTokenAsync(server.Client, open.Id, "Zoë");
        await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = open.Id });
        var history = await server.Client.WatchAsync(open.Id, 0, _ => { }, default).ToArrayAsync();

        Assert.DoesNotContain(history, entry => entry.Actor is not null || entry.TokenReissued is not null);
    }

    private async Task<Command> IcaAsync(string words)
    {
        var command = await Command.RunAsync(
            $"auction {words}",
            "--server",
            customers.Server.Address,
            "--key",
            customers.Token("north")
        );
        return command.Succeeded();
    }

    /// <summary>Audits the changed events, in a chain that is whole.</summary>
    private async Task<string> FaultAfterAsync(Action<V1.Event[]> forge)
    {
        V1.Event[] forged = [.. events.Select(entry => entry.Clone())];
        forge(forged);

        var export = new V1.AuctionExport { FormatVersion = 1, Events = { forged } };
        var history = History.None;
        foreach (var entry in forged)
        {
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        var verdict = await Audit.CheckAsync(export, customers.Server.Client.Channel, TimeSpan.Zero, default);
        return verdict.Fault;
    }
}
