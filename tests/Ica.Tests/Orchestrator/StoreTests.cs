using Dapper;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator;

/// <summary>One suite for both databases.</summary>
public sealed class StoreTests : IAsyncLifetime, IDisposable
{
    private const string AuctionId = "a";
    private const string AwkwardName = "Zoë'; --";
    private const int LeaseSeconds = 10;

    private static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly Dictionary<int, byte[]> NoTokens = [];

    private readonly Scratch scratch = new();
    private readonly List<Database> opened = [];
    private Postgres postgres;

    public static TheoryData<string> Databases => ["sqlite", "postgres"];

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_request_id_creates_only_one_auction(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        var replica = await OpenStoreAsync(dialect);

        var isFirstCreated = await store.CreateAsync(Events(after: 0), new("request", [1], NoTokens), default);
        var repeat = Events(after: 0) with { AuctionId = "b" };
        var isRepeatCreated = await replica.CreateAsync(repeat, new("request", [2], NoTokens), default);
        var found = await replica.FindAsync(organisation: "", "request", default);

        Assert.True(isFirstCreated);
        Assert.False(isRepeatCreated);
        Assert.Equal(AuctionId, found.AuctionId);
        Assert.Single(await replica.ListAsync(organisation: null, before: long.MaxValue, count: 5, default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Of_racing_appends_exactly_one_lands(string dialect)
    {
        const int Racers = 8;
        const int MoreThanAPage = 700;
        IAuctionStore[] replicas = [await OpenStoreAsync(dialect), await OpenStoreAsync(dialect)];
        await CreateAuctionAsync(replicas[0]);
        var append = Events(after: 1, MoreThanAPage);

        var racers = Enumerable.Range(0, Racers).Select(racer => replicas[racer % replicas.Length]);
        var attempts = racers.Select(store => Task.Run(() => store.AppendAsync(append, owner: null, default)));
        var outcomes = await Task.WhenAll(attempts);

        Assert.Single(outcomes, landed => landed);

        var events = await replicas[1].ReadAllAsync(AuctionId, afterEvent: 0, default).ToArrayAsync();
        var numbers = events.Select(link => int.Parse(link.Payload.ToStringUtf8()));
        Assert.Equal(Enumerable.Range(1, 1 + MoreThanAPage), numbers);

        var summary = Assert
            .Single(await replicas[1].ListAsync(organisation: null, before: long.MaxValue, count: 5, default))
            .Auction;
        Assert.Equal(AwkwardName, summary.Name);
        Assert.Equal(1 + MoreThanAPage, summary.LastEvent);
        Assert.Equal(V1.AuctionState.Computing, summary.State);
        Assert.Equal(Noon, summary.CreateTime.ToDateTimeOffset());
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Nothing_follows_or_confirms_another_event_with_the_same_number(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);
        var stored = await store.HeadAsync(AuctionId, default);
        var lost = stored with { Hash = ByteString.CopyFrom(2) };

        Assert.False(await store.AppendAsync(Events(after: 1) with { After = lost }, owner: null, default));
        Assert.False(await store.ConfirmAsync(AuctionId, lost, default));
        Assert.True(await store.ConfirmAsync(AuctionId, stored, default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_page_ends_with_the_event_that_fills_a_megabyte(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);
        var large = new V1.ChainedEvent(NumberedEvent(2)) { Payload = ByteString.CopyFrom(new byte[400_000]) };
        await store.AppendAsync(Events(after: 1) with { Events = [large, large, large, large] }, owner: null, default);

        Assert.Equal([large, large, large], await store.ReadAsync(AuctionId, afterEvent: 1, default));
        Assert.Equal([large], await store.ReadAsync(AuctionId, afterEvent: 4, default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_new_token_replaces_the_old_one_on_every_replica(string dialect)
    {
        const int Bidder = 2;
        byte[] oldHash = [7];
        byte[] newHash = [8];
        var store = await OpenStoreAsync(dialect);
        var replica = await OpenStoreAsync(dialect);
        var tokens = new Dictionary<int, byte[]> { [Bidder] = oldHash };
        await store.CreateAsync(Events(after: 0), new(RequestId: null, [1], tokens), default);

        await replica.SetTokenAsync(AuctionId, Bidder, newHash, default);

        Assert.Null(await store.FindTokenAsync(oldHash, default));
        Assert.Equal((AuctionId, Bidder), await store.FindTokenAsync(newHash, default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_claim_takes_only_the_kind_of_auction_that_it_asks_for(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);

        var simulated = await ClaimAsync(store, "first", second: 1, live: false);
        var live = await ClaimAsync(store, "first", second: 1, live: true);

        Assert.Null(simulated);
        Assert.Equal(AuctionId, live);
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_lease_passes_on_and_the_stale_owner_cannot_append(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);
        await ClaimAsync(store, "first", second: 1);

        var isRenewed = await store.RenewAsync(AuctionId, "first", until: At(second: 20), default);
        var claimedDuringLease = await ClaimAsync(store, "second", second: 15);
        var claimedAfterLease = await ClaimAsync(store, "second", second: 21);

        Assert.True(isRenewed);
        Assert.Null(claimedDuringLease);
        Assert.Equal(AuctionId, claimedAfterLease);
        Assert.False(await store.AppendAsync(Events(after: 1), "first", default));
        Assert.False(await store.RenewAsync(AuctionId, "first", until: At(second: 99), default));
        Assert.True(await store.AppendAsync(Events(after: 1), "second", default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_released_auction_waits_and_says_why(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);
        await ClaimAsync(store, "first", second: 21);

        await store.ReleaseAsync(AuctionId, "first", notBefore: At(second: 25), "waiting", default);

        Assert.Equal("waiting", await store.ReasonAsync(AuctionId, default));
        Assert.Null(await ClaimAsync(store, "second", second: 24));
        Assert.Equal(AuctionId, await ClaimAsync(store, "second", second: 25));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Only_a_long_silence_is_an_outage(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        int[] beatSeconds = [0, 2, 4, 60, 60, 61];

        foreach (var second in beatSeconds)
            await store.BeatAsync(At(second), default);

        Assert.Equal([new Outage(At(second: 4), At(second: 60))], await store.OutagesAsync(Noon, default));
        Assert.Empty(await store.OutagesAsync(endedAfter: At(second: 60), default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Replicas_migrate_together_and_a_newer_schema_is_refused(string dialect)
    {
        const int Replicas = 4;
        var setting = await SettingAsync(dialect);
        var starts = Enumerable.Range(0, Replicas).Select(_ => OpenOnOwnThreadAsync(setting));
        opened.AddRange(await Task.WhenAll(starts));
        await opened[0].WriteAsync(db => db.ExecuteAsync("INSERT INTO migrations VALUES (999)"), default);

        var refusal = Assert.Throws<InputException>(() => Database.Open(setting));

        Assert.Contains("schema version 999", refusal.Message);
    }

    [SkippableTheory]
    [InlineData("sqlite", "", "PRAGMA synchronous", "2")]
    [InlineData("sqlite", "", "PRAGMA fullfsync", "1")]
    [InlineData("postgres", ";Options=-c synchronous_commit=off", "SHOW synchronous_commit", "on")]
    [InlineData("postgres", ";Options=-c synchronous_commit=remote_apply", "SHOW synchronous_commit", "remote_apply")]
    [InlineData("postgres", "", "SHOW idle_in_transaction_session_timeout", "5s")]
    public async Task A_write_has_the_settings_that_make_it_durable(
        string dialect,
        string options,
        string query,
        string expected
    )
    {
        var database = await OpenDatabaseAsync(dialect, options);

        var actual = await database.WriteAsync(db => db.ExecuteScalarAsync<string>(query), default);

        Assert.Equal(expected, actual);
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_settlement_is_kept_for_its_lease_holder_and_its_bids_until_the_auction_ends(string dialect)
    {
        var store = await OpenStoreAsync(dialect);
        await CreateAuctionAsync(store);
        await ClaimAsync(store, "owner", second: 1);
        var basis = new Mark(1, NumberedEvent(1).Hash);
        var findings = new V1.SaleFindings { Problems = { new V1.ProblemFindings { AbsentBidder = 3 } } };
        var first = new StoredSettlement(basis, new() { Seconds = 1 }, new());
        var latest = new StoredSettlement(basis, new() { Seconds = 2 }, findings);

        await store.SaveSettlementAsync(AuctionId, "owner", first, default);
        await store.SaveSettlementAsync(AuctionId, "owner", latest, default);
        var isStrangersSaved = await store.SaveSettlementAsync(AuctionId, "stranger", first, default);
        var kept = await store.SettlementAsync(AuctionId, basis, default);
        var ofOtherBids = await store.ProgressAsync(AuctionId, Mark.Start, default);
        await store.AppendAsync(Events(after: 1) with { State = V1.AuctionState.Cancelled }, owner: null, default);
        var isSavedAfterEnd = await store.SaveSettlementAsync(AuctionId, "owner", latest, default);

        Assert.False(isStrangersSaved || isSavedAfterEnd);
        Assert.Equal(latest, kept);
        Assert.Null(ofOtherBids);
        Assert.Null(await store.SettlementAsync(AuctionId, basis, default));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (var database in opened)
            database.Dispose();
        if (postgres is not null)
            await postgres.DisposeAsync();
    }

    public void Dispose() => scratch.Dispose();

    private static DateTimeOffset At(int second) => Noon.AddSeconds(second);

    /// <summary>The next events of a live auction that is due at noon.</summary>
    private static Append Events(int after, int count = 1) =>
        new(
            AuctionId,
            after == 0 ? Mark.Start : new Mark(after, NumberedEvent(after).Hash),
            Events: [.. Enumerable.Range(after + 1, count).Select(NumberedEvent)],
            AwkwardName,
            Live: true,
            V1.AuctionState.Computing,
            Round: 0,
            Reason: "",
            DueAt: Noon,
            Time: Noon
        );

    private static V1.ChainedEvent NumberedEvent(int number) =>
        new() { Payload = ByteString.CopyFromUtf8($"{number}"), Hash = ByteString.CopyFrom(1) };

    private static Task<bool> CreateAuctionAsync(IAuctionStore store) =>
        store.CreateAsync(Events(after: 0), new Origin(RequestId: null, RequestHash: [1], NoTokens), default);

    private static Task<string> ClaimAsync(IAuctionStore store, string owner, int second, bool live = true) =>
        store.ClaimAsync(live, owner, now: At(second), until: At(second + LeaseSeconds), default);

    private static Task<Database> OpenOnOwnThreadAsync(string setting) =>
        Task.Factory.StartNew(() => Database.Open(setting), TaskCreationOptions.LongRunning);

    private async Task<string> SettingAsync(string dialect)
    {
        if (dialect == "sqlite")
            return scratch["ica.db"];

        postgres ??= await Postgres.StartAsync();
        return postgres.ConnectionString;
    }

    private async Task<Database> OpenDatabaseAsync(string dialect, string options = "")
    {
        var setting = await SettingAsync(dialect);
        var database = Database.Open(setting + options);
        opened.Add(database);
        return database;
    }

    private async Task<IAuctionStore> OpenStoreAsync(string dialect) =>
        new SqlAuctionStore(await OpenDatabaseAsync(dialect));
}
