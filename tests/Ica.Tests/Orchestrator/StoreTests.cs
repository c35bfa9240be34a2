using Dapper;
using Google.Protobuf;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator;

/// <summary>One suite for both databases.</summary>
public sealed class StoreTests : IAsyncLifetime, IDisposable
{
    private static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly Scratch scratch = new();
    private readonly List<Database> opened = [];
    private Postgres postgres;

    public static TheoryData<string> Databases => ["sqlite", "postgres"];

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Of_racing_appends_exactly_one_lands(string kind)
    {
        IAuctionStore[] replicas = [await OpenAsync(kind), await OpenAsync(kind)];
        Assert.True(
            await replicas[0]
                .CreateAsync(Append("a", 0), new("request", [1], new Dictionary<int, byte[]> { [2] = [7] }), default)
        );
        Assert.False(
            await replicas[1].CreateAsync(Append("b", 0), new("request", [2], new Dictionary<int, byte[]>()), default)
        );
        Assert.Equal("a", (await replicas[1].FindAsync("request", default)).AuctionId);
        Assert.Single(
            await Task.WhenAll(
                Enumerable
                    .Range(0, 8)
                    .Select(k => Task.Run(() => replicas[k % 2].AppendAsync(Append("a", 1, 700), null, default)))
            ),
            landed => landed
        );
        Assert.Equal(
            Enumerable.Range(1, 701),
            await replicas[1]
                .ReadAllAsync("a", 0, default)
                .Select(link => int.Parse(link.Payload.ToStringUtf8()))
                .ToArrayAsync()
        );
        Assert.Equal(
            ("Zoë'; --", 701),
            (await replicas[1].ListAsync(long.MaxValue, 5, default))
                .Select(row => (row.Auction.Name, (int)row.Auction.LastEvent))
                .Single()
        );

        await replicas[1].SetTokenAsync("a", 2, [8], default);
        Assert.Equal(
            [null, ("a", 2)],
            [await replicas[0].FindTokenAsync([7], default), await replicas[0].FindTokenAsync([8], default)]
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_lease_passes_on_and_the_stale_owner_cannot_append(string kind)
    {
        var store = await OpenAsync(kind);
        await store.CreateAsync(Append("a", 0), new(null, [1], new Dictionary<int, byte[]>()), default);
        Task<string> ClaimAsync(string owner, int second, bool live = true) =>
            store.ClaimAsync(live, owner, Noon.AddSeconds(second), Noon.AddSeconds(second + 10), default);
        Assert.Null(await ClaimAsync("first", 1, live: false));
        Assert.Equal("a", await ClaimAsync("first", 1));
        Assert.True(await store.RenewAsync("a", "first", Noon.AddSeconds(20), default));
        Assert.Null(await ClaimAsync("second", 15));
        Assert.Equal("a", await ClaimAsync("second", 21));
        Assert.False(await store.AppendAsync(Append("a", 1), "first", default));
        Assert.False(await store.RenewAsync("a", "first", Noon.AddSeconds(99), default));
        Assert.True(await store.AppendAsync(Append("a", 1), "second", default));
        await store.ReleaseAsync("a", "second", Noon.AddSeconds(25), "waiting", default);
        Assert.Equal(
            ("waiting", null, "a"),
            (await store.ReasonAsync("a", default), await ClaimAsync("third", 24), await ClaimAsync("third", 25))
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Only_a_long_silence_is_an_outage(string kind)
    {
        var store = await OpenAsync(kind);
        foreach (var second in new[] { 0, 2, 4, 60, 60, 61 })
            await store.BeatAsync(Noon.AddSeconds(second), default);
        Assert.Equal([new(Noon.AddSeconds(4), Noon.AddSeconds(60))], await store.OutagesAsync(Noon, default));
        Assert.Empty(await store.OutagesAsync(Noon.AddSeconds(60), default));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Replicas_migrate_together_and_a_newer_schema_is_refused(string kind)
    {
        var setting = await SettingAsync(kind);
        opened.AddRange(
            await Task.WhenAll(
                Enumerable
                    .Range(0, 4)
                    .Select(_ => Task.Factory.StartNew(() => Database.Open(setting), TaskCreationOptions.LongRunning))
            )
        );
        await opened[0].WriteAsync(db => db.ExecuteAsync("INSERT INTO migrations VALUES (999)"), default);
        Assert.Contains("schema version 999", Assert.Throws<InputException>(() => Database.Open(setting)).Message);
    }

    [SkippableTheory]
    [InlineData("sqlite", "", "PRAGMA synchronous", "2")]
    [InlineData("sqlite", "", "PRAGMA fullfsync", "1")]
    [InlineData("postgres", ";Options=-c synchronous_commit=off", "SHOW synchronous_commit", "on")]
    [InlineData("postgres", ";Options=-c synchronous_commit=remote_apply", "SHOW synchronous_commit", "remote_apply")]
    [InlineData("postgres", "", "SHOW idle_in_transaction_session_timeout", "5s")]
    public async Task A_write_has_the_settings_that_make_it_durable(
        string kind,
        string more,
        string query,
        string expected
    )
    {
        opened.Add(Database.Open(await SettingAsync(kind) + more));
        Assert.Equal(expected, await opened[0].WriteAsync(db => db.ExecuteScalarAsync<string>(query), default));
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        opened.ForEach(database => database.Dispose());
        if (postgres is not null)
            await postgres.DisposeAsync();
    }

    public void Dispose() => scratch.Dispose();

    private static Append Append(string id, int after, int count = 1) =>
        new(
            id,
            after,
            [
                .. Enumerable
                    .Range(after + 1, count)
                    .Select(number => new V1.ChainedEvent
                    {
                        Payload = ByteString.CopyFromUtf8($"{number}"),
                        Hash = ByteString.CopyFrom(1),
                    }),
            ],
            "Zoë'; --",
            true,
            V1.AuctionState.Computing,
            0,
            "",
            Noon,
            Noon
        );

    private async Task<string> SettingAsync(string kind) =>
        kind == "sqlite" ? scratch["ica.db"] : (postgres ??= await Postgres.StartAsync()).ConnectionString;

    private async Task<IAuctionStore> OpenAsync(string kind)
    {
        opened.Add(Database.Open(await SettingAsync(kind)));
        return new SqlAuctionStore(opened[^1]);
    }
}
