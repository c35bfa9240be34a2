using System.Security.Cryptography;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Cli;
using Ica.Orchestrator.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;

namespace Ica.Tests.Orchestrator;

/// <summary>Histories that one busy bidder has made long. They are written straight into the database.</summary>
public sealed class LongHistoryTests : IDisposable
{
    private const int Goods = 12;
    private const int Megabyte = 1024 * 1024;

    private readonly Scratch scratch = new();
    private readonly Database database;
    private readonly SqlAuctionStore store;
    private string id;
    private string token;
    private V1.OpenRound round;

    public LongHistoryTests()
    {
        database = Database.Open(scratch["ica.db"]);
        store = new SqlAuctionStore(database);
    }

    [Fact]
    public async Task A_bidder_past_the_byte_limit_can_still_repeat_correct_and_confirm()
    {
        await OpenSaleAsync();
        var everything = ManyBids();
        var receipts = await StoreAsync(everything, times: 2300);
        using var server = await StartServerAsync(heapMegabytes: 768);
        await using var bidder = Connection.To(server.Address, token);
        var correction = new V1.Submission { Round = 1, Bids = { new V1.Report(everything.Bids[0]) { Value = 5 } } };

        var views = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => ViewAsync(bidder)));
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => SubmitAsync(bidder, everything, "new"));
        var repeat = await SubmitAsync(bidder, everything, RequestId(0));
        await SubmitAsync(bidder, correction, "correction");
        await SubmitAsync(bidder, new() { Round = 1, Confirm = true }, "confirmation");

        Assert.All(views, view => Assert.Equal(everything.Bids, view.Bids));
        Assert.Contains("limit of 32 MB", refusal.Status.Detail);
        Assert.Equal(receipts[0], repeat.Receipt);
        var afterwards = await ViewAsync(bidder);
        Assert.Contains(correction.Bids[0], afterwards.Bids);
        Assert.True(afterwards.Confirmed);
    }

    [Fact]
    public async Task Request_ids_take_little_memory_and_a_bidder_past_their_limit_can_still_confirm()
    {
        await OpenSaleAsync();
        var answer = LiveSale.FirstRoundAnswer(queryId: 1, value: 7);
        await StoreAsync(answer, times: 100_000);
        using var server = await StartServerAsync(heapMegabytes: 64);
        await using var bidder = Connection.To(server.Address, token);

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => SubmitAsync(bidder, answer, "new"));
        await SubmitAsync(bidder, new(answer) { Confirm = true }, "confirmation");

        Assert.Contains("submissions in one round", refusal.Status.Detail);
        Assert.True((await ViewAsync(bidder)).Confirmed);
    }

    [Fact]
    public async Task Concurrent_callers_share_one_replay()
    {
        await OpenSaleAsync();
        await StoreAsync(ManyBids(), times: 50);
        using var ledger = NewLedger();

        var calls = Enumerable.Range(0, 8).Select(_ => Task.Run(() => ledger.GetAsync(id, default)));
        var histories = await Task.WhenAll(calls);

        Assert.All(histories, history => Assert.Same(histories[0], history));
    }

    [Fact]
    public async Task A_full_cache_drops_older_histories_and_keeps_even_one_that_is_too_large()
    {
        using var ledger = NewLedger();
        await OpenSaleAsync();
        var small = await ledger.GetAsync(id, default);
        await OpenSaleAsync();
        await StoreAsync(ManyBids(), times: 1);
        var large = await ledger.GetAsync(id, default);
        using var cache = new HistoryCache(mostBytes: 2 * small.Bytes);

        cache.Remember(small, readAt: 0);
        cache.Remember(large, readAt: 0);

        Assert.Equal([large.Id], cache.Ids);
    }

    [Fact]
    public async Task A_stored_chain_that_is_broken_opens_with_a_warning()
    {
        await OpenSaleAsync();
        await StoreAsync(LiveSale.FirstRoundAnswer(queryId: 1, value: 7), times: 1, linkedTo: ByteString.CopyFrom(1));
        using var ledger = NewLedger();

        var history = await ledger.GetAsync(id, default);

        Assert.Single(history.OpenRound.Sheets[0].Answers);
        Assert.Contains("event 3 does not follow", Assert.Single(await store.WarningsAsync(id, default)));
    }

    public void Dispose()
    {
        database.Dispose();
        scratch.Dispose();
    }

    private static string RequestId(int submission) => $"{submission}".PadLeft(Limits.NameLength, '0');

    private static async Task<V1.OpenRound> ViewAsync(Connection bidder) =>
        (await bidder.Bidder.GetViewAsync(new())).View.OpenRound;

    private static Task<V1.SubmitResponse> SubmitAsync(Connection bidder, V1.Submission batch, string requestId) =>
        bidder.Bidder.SubmitAsync(new() { Submission = batch, RequestId = requestId }).ResponseAsync;

    private static V1.Bundle BundleOfBits(int bits) =>
        Bundle.Of(Enumerable.Range(0, Goods).Where(good => (bits >> good & 1) == 1)).ToMessage();

    private Ledger NewLedger() =>
        new(
            store,
            new Replayer(store, TimeProvider.System, NullLogger<Replayer>.Instance),
            new(new HttpContextAccessor()),
            TimeProvider.System
        );

    private V1.Submission ManyBids()
    {
        var bundles = Enumerable.Range(1, (1 << Goods) - 1).Select(BundleOfBits);
        var unasked = bundles.Except(round.Queries.Select(query => query.Bundle));
        var bids = unasked.Take(1000).Select(bundle => new V1.Report { Bundle = bundle, Value = 100 });
        return new V1.Submission { Round = 1, Bids = { bids } };
    }

    private async Task OpenSaleAsync()
    {
        var goods = Enumerable.Range(0, Goods).Select(good => new V1.Good { Name = $"lot {good}" });
        var spec = new V1.AuctionSpec(LiveSale.Spec()) { Catalogue = new() { Goods = { goods } } };
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                Database = scratch["ica.db"],
            }
        );
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, spec);
        round = await sale.RoundAsync(0);
        id = sale.Id;
        token = sale.Tokens[0];
    }

    private async Task<Child> StartServerAsync(int heapMegabytes)
    {
        var heapLimit = $"DOTNET_GCHeapHardLimit=0x{heapMegabytes * Megabyte:x}";
        var server = Child.Service("ica", $"Database={scratch["ica.db"]}", heapLimit);
        await server.ReadyAsync();
        return server;
    }

    /// <summary>Stores the first bidder's submission again and again, and gives the receipts.</summary>
    private async Task<string[]> StoreAsync(V1.Submission submission, int times, ByteString linkedTo = null)
    {
        var head = await store.HeadAsync(id, default);
        var now = DateTimeOffset.UtcNow;
        var links = new List<V1.ChainedEvent>();
        var hash = linkedTo ?? head.Hash;
        for (var done = 0; done < times; done++)
        {
            var payload = new V1.Event
            {
                Number = head.Number + done + 1,
                Time = now.ToTimestamp(),
                ReportsReceived = new() { Submission = submission, RequestId = RequestId(done) },
            }.ToByteString();
            hash = ByteString.CopyFrom(SHA256.HashData([.. hash.Span, .. payload.Span]));
            links.Add(new V1.ChainedEvent { Payload = payload, Hash = hash });
        }

        var deadline = round.Deadline.ToDateTimeOffset();
        var append = new Append(id, head, links, "", Live: true, V1.AuctionState.Open, Round: 1, "", deadline, now);
        Assert.True(await store.AppendAsync(append, owner: null, default));
        return [.. links.Select(link => Convert.ToHexStringLower(link.Hash.Span))];
    }
}
