using System.Text;
using Grpc.Core;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class DeletionTests : IDisposable
{
    private const string SecretName = "Secret Bidder Ltd";
    private const double SecretAmount = 7654321.25;

    private readonly Scratch scratch = new();

    private string DatabaseFile => scratch["ica.db"];

    [Fact]
    public async Task No_byte_of_the_bids_stays_in_the_files_of_sqlite()
    {
        await using var server = await StartAsync(DatabaseFile);
        var kept = await server.CreateAsync(LiveSale.Spec());
        await using var sale = await FinishedSaleAsync(server);
        byte[][] secrets = [Encoding.UTF8.GetBytes(SecretName), BitConverter.GetBytes(SecretAmount)];
        Assert.All(secrets, secret => Assert.True(FilesHold(secret)));

        await server.Client.Auctions.DeleteAuctionAsync(new() { AuctionId = sale.Id });

        Assert.All(secrets, secret => Assert.False(FilesHold(secret)));
        Assert.Equal(kept, Assert.Single((await server.Client.Auctions.ListAuctionsAsync(new())).Auctions).Id);
    }

    [Fact]
    public async Task The_bids_of_a_released_database_leave_its_files_too()
    {
        File.Copy(Repository.File("tests/Ica.Tests/Compatibility/v1/ica.db"), DatabaseFile);
        await using var server = await StartAsync(DatabaseFile);
        var bid = BitConverter.GetBytes(500.25);
        Assert.True(FilesHold(bid));

        var auctions = (await server.Client.Auctions.ListAuctionsAsync(new())).Auctions;
        await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = auctions[0].Id });
        foreach (var auction in auctions)
            await server.Client.Auctions.DeleteAuctionAsync(new() { AuctionId = auction.Id });

        Assert.False(FilesHold(bid));
    }

    [Fact]
    public Task Replicas_on_sqlite_forget_a_deleted_auction_without_a_warning() => AssertForgottenAsync(DatabaseFile);

    [SkippableFact]
    public async Task Replicas_on_postgres_forget_a_deleted_auction_without_a_warning()
    {
        await using var postgres = await Postgres.StartAsync();

        await AssertForgottenAsync(postgres.ConnectionString);

        foreach (var table in new[] { "auctions", "events", "tokens", "settlements", "warnings" })
            Assert.True(await postgres.HoldsAsync($"NOT EXISTS (SELECT FROM {table})"), table);
    }

    [Fact]
    public async Task The_command_needs_a_confirmation_and_an_auction_that_is_over()
    {
        await using var server = await StartAsync(DatabaseFile);
        var id = await server.CreateAsync(LiveSale.Spec());
        var delete = $"auction delete {id} --server {server.Address}";

        var whileRunning = await Command.RunAsync(delete, "--yes");
        await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = id });
        var unconfirmed = await Command.RunAsync(delete);
        var confirmed = await Command.RunAsync(delete, "--yes", "--reason", "asked to");

        Assert.Contains("or cancel it", whileRunning.Error);
        unconfirmed.Refused("--yes");
        Assert.Contains("asked to", confirmed.Succeeded().Output);
    }

    [Fact]
    public async Task Only_its_own_organisation_learns_of_a_deletion()
    {
        await using var customers = await Customers.StartAsync();
        await using var north = customers.Connect("north");
        await using var south = customers.Connect("south");
        await using var sale = await LiveSale.CreateAsync(north, customers.Server.Address, LiveSale.Spec());
        await north.Auctions.CancelAuctionAsync(new() { AuctionId = sale.Id });
        var request = new V1.DeleteAuctionRequest { AuctionId = sale.Id };

        await north.Auctions.DeleteAuctionAsync(request);
        var own = await Verify.FailsAsync(StatusCode.NotFound, () => north.GetAuctionAsync(sale.Id, default));
        var other = await Verify.FailsAsync(StatusCode.NotFound, () =>
            south.Auctions.DeleteAuctionAsync(request).ResponseAsync
        );

        Assert.EndsWith("by ann", own.Status.Detail);
        Assert.DoesNotContain("deleted", other.Status.Detail);
    }

    public void Dispose() => scratch.Dispose();

    private static Task<TestServer> StartAsync(string database) =>
        TestServer.StartAsync(settings => settings with { Database = database, LeaseSeconds = 3 });

    private static async Task<LiveSale> FinishedSaleAsync(TestServer server)
    {
        var spec = LiveSale.Spec(bidders: 2);
        spec.Bidders[0].Name = SecretName;
        var sale = await LiveSale.CreateAsync(server.Client, server.Address, spec);
        await Task.WhenAll(sale.BidAsync(0, _ => SecretAmount), sale.BidAsync(1));
        return sale;
    }

    private static async Task AssertForgottenAsync(string database)
    {
        await using var deleting = await StartAsync(database);
        await using var asked = await StartAsync(database);
        await using var idle = await StartAsync(database);
        await using var sale = await FinishedSaleAsync(deleting);
        await asked.Client.GetAuctionAsync(sale.Id, default);
        await idle.Client.GetAuctionAsync(sale.Id, default);

        var first = await deleting.Client.Auctions.DeleteAuctionAsync(new() { AuctionId = sale.Id, Reason = "old" });
        var refusal = await Verify.FailsAsync(StatusCode.NotFound, () =>
            asked.Client.GetAuctionAsync(sale.Id, default)
        );
        var repeat = await asked.Client.Auctions.DeleteAuctionAsync(new() { AuctionId = sale.Id, Reason = "again" });

        Assert.EndsWith("by local user: old", refusal.Status.Detail);
        Assert.Equal(first, repeat);
        await Verify.FailsAsync(StatusCode.Unauthenticated, () =>
            sale.Bidders[0].Bidder.GetViewAsync(new()).ResponseAsync
        );
        await Verify.EventuallyAsync(async () => !await IsCachedAsync(idle, sale.Id));
        Assert.Empty(await idle.Host.Services.GetRequiredService<IAuctionStore>().WarningsAsync(sale.Id, default));
    }

    /// <summary>The ledger takes a sale from its cache without asking the store.</summary>
    private static async Task<bool> IsCachedAsync(TestServer replica, string id)
    {
        var ledger = replica.Host.Services.GetRequiredService<Ledger>();
        return await Record.ExceptionAsync(() => ledger.SaleAsync(id, default)) is null;
    }

    private bool FilesHold(byte[] bytes) =>
        Directory.GetFiles(scratch.Path).Any(file => Read(file).AsSpan().IndexOf(bytes) >= 0);

    private static byte[] Read(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }
}
