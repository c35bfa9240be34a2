using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Ica.Orchestrator.Storage;

/// <summary>The store in SQL that SQLite and PostgreSQL both accept.</summary>
internal sealed class SqlAuctionStore(Database database) : IAuctionStore
{
    /// <summary>A silence longer than this is an outage.</summary>
    private const long OutageMilliseconds = 3000;
    private const long BeatMilliseconds = 1000;
    private const int PageBytes = 1 << 20;

    public Task<bool> CreateAsync(Append first, Origin origin, CancellationToken cancel) =>
        database.WriteAsync(
            async db =>
            {
                var inserted = await db.ExecuteAsync(
                    "INSERT INTO auctions (id, request_id, request_hash, name, live, created_at) VALUES (@AuctionId, @RequestId, @RequestHash, @Name, @live, @now) ON CONFLICT (request_id) DO NOTHING",
                    new
                    {
                        first.AuctionId,
                        origin.RequestId,
                        origin.RequestHash,
                        first.Name,
                        live = first.Live ? 1 : 0,
                        now = first.Time.ToUnixTimeMilliseconds(),
                    }
                );
                if (inserted == 0)
                    return false;
                foreach (var (bidder, hash) in origin.TokenHashes)
                    await SetTokenAsync(db, first.AuctionId, bidder, hash);
                return await AppendAsync(db, first, null);
            },
            cancel
        );

    public Task<(string AuctionId, byte[] RequestHash)> FindAsync(string requestId, CancellationToken cancel) =>
        database.ReadAsync(
            db =>
                db.QuerySingleAsync<(string, byte[])>(
                    "SELECT id, request_hash FROM auctions WHERE request_id = @requestId",
                    new { requestId }
                ),
            cancel
        );

    public Task<bool> AppendAsync(Append append, string? owner, CancellationToken cancel) =>
        database.WriteAsync(db => AppendAsync(db, append, owner), cancel);

    public Task<IReadOnlyList<V1.ChainedEvent>> ReadAsync(string id, long afterEvent, CancellationToken cancel) =>
        database.ReadAsync<IReadOnlyList<V1.ChainedEvent>>(
            async db =>
            {
                var (page, bytes) = (new List<V1.ChainedEvent>(), 0);
                if (id.Contains('\0', StringComparison.Ordinal))
                    return page; // PostgreSQL refuses such text outright.
                await using var rows = await db.ExecuteReaderAsync(
                    "SELECT payload, hash FROM events WHERE auction_id = @id AND number > @afterEvent ORDER BY number LIMIT 500",
                    new { id, afterEvent }
                );
                while (bytes < PageBytes && await rows.ReadAsync(cancel))
                {
                    page.Add(
                        new()
                        {
                            Payload = UnsafeByteOperations.UnsafeWrap((byte[])rows[0]),
                            Hash = UnsafeByteOperations.UnsafeWrap((byte[])rows[1]),
                        }
                    );
                    bytes += page[^1].Payload.Length;
                }

                return page;
            },
            cancel
        );

    public Task<IReadOnlyList<(long Position, V1.Auction Auction)>> ListAsync(
        long before,
        int count,
        CancellationToken cancel
    ) =>
        database.ReadAsync<IReadOnlyList<(long, V1.Auction)>>(
            async db =>
            {
                var rows = await db.QueryAsync<(
                    long Position,
                    string Id,
                    string Name,
                    long State,
                    long CreatedAt,
                    long Round,
                    long LastEvent,
                    string Reason
                )>(
                    "SELECT position, id, name, state, created_at, round, last_event, reason FROM auctions WHERE position < @before ORDER BY position DESC LIMIT @count",
                    new { before, count }
                );
                return
                [
                    .. rows.Select(row =>
                        (
                            row.Position,
                            new V1.Auction
                            {
                                Id = row.Id,
                                Name = row.Name,
                                State = (V1.AuctionState)row.State,
                                CreateTime = Time(row.CreatedAt).ToTimestamp(),
                                Round = (int)row.Round,
                                LastEvent = row.LastEvent,
                                Reason = row.Reason,
                            }
                        )
                    ),
                ];
            },
            cancel
        );

    public async Task<string> ReasonAsync(string id, CancellationToken cancel) =>
        await database.ReadAsync(
            db => db.ExecuteScalarAsync<string>("SELECT reason FROM auctions WHERE id = @id", new { id }),
            cancel
        ) ?? "";

    public async Task<IReadOnlyDictionary<V1.AuctionState, long>> CountAsync(CancellationToken cancel) =>
        (
            await database.ReadAsync(
                db => db.QueryAsync<(long State, long Count)>("SELECT state, COUNT(*) FROM auctions GROUP BY state"),
                cancel
            )
        ).ToDictionary(row => (V1.AuctionState)row.State, row => row.Count);

    public async Task<string?> ClaimAsync(
        bool live,
        string owner,
        DateTimeOffset now,
        DateTimeOffset until,
        CancellationToken cancel
    )
    {
        const string Next =
            "SELECT id FROM auctions WHERE live = @live AND due_at <= @now AND lease_until <= @now ORDER BY due_at, position LIMIT 1";
        var values = new
        {
            live = live ? 1 : 0,
            owner,
            now = now.ToUnixTimeMilliseconds(),
            until = until.ToUnixTimeMilliseconds(),
        };
        if (await database.ReadAsync(db => db.ExecuteScalarAsync<string>(Next, values), cancel) is null)
            return null; // Most polls find nothing, and need no write lock.
        return await database.WriteAsync(
            db =>
                db.ExecuteScalarAsync<string>(
                    $"UPDATE auctions SET lease_owner = @owner, lease_until = @until WHERE id = ({Next} {database.SkipLocked}) RETURNING id",
                    values
                ),
            cancel
        );
    }

    public async Task<bool> RenewAsync(string id, string owner, DateTimeOffset until, CancellationToken cancel) =>
        1
        == await database.WriteAsync(
            db =>
                db.ExecuteAsync(
                    "UPDATE auctions SET lease_until = @until WHERE id = @id AND lease_owner = @owner AND due_at IS NOT NULL",
                    new
                    {
                        id,
                        owner,
                        until = until.ToUnixTimeMilliseconds(),
                    }
                ),
            cancel
        );

    public Task ReleaseAsync(
        string id,
        string owner,
        DateTimeOffset notBefore,
        string? reason,
        CancellationToken cancel
    ) =>
        database.WriteAsync(
            db =>
                db.ExecuteAsync(
                    "UPDATE auctions SET lease_owner = NULL, lease_until = @until, reason = CASE WHEN due_at IS NULL OR @reason = '' THEN reason ELSE @reason END WHERE id = @id AND lease_owner = @owner",
                    new
                    {
                        id,
                        owner,
                        until = notBefore.ToUnixTimeMilliseconds(),
                        reason = reason ?? "",
                    }
                ),
            cancel
        );

    public async Task BeatAsync(DateTimeOffset now, CancellationToken cancel)
    {
        var values = new
        {
            now = now.ToUnixTimeMilliseconds(),
            seen = await database.ReadAsync(db => db.ExecuteScalarAsync<long>("SELECT seen_at FROM heartbeat"), cancel),
            open = (int)V1.AuctionState.Open,
        };
        if (values.now - values.seen < BeatMilliseconds)
            return;
        await database.WriteAsync(
            async db =>
                await db.ExecuteAsync("UPDATE heartbeat SET seen_at = @now WHERE seen_at = @seen", values) == 1
                && values.seen > 0
                && values.now - values.seen > OutageMilliseconds
                    ? await db.ExecuteAsync(
                        "INSERT INTO outages VALUES (@seen, @now); UPDATE auctions SET due_at = @now WHERE state = @open",
                        values
                    )
                    : 0,
            cancel
        );
    }

    public async Task<IReadOnlyList<Outage>> OutagesAsync(DateTimeOffset endedAfter, CancellationToken cancel) =>
        [
            .. (
                await database.ReadAsync(
                    db =>
                        db.QueryAsync<(long Began, long Ended)>(
                            "SELECT began_at, ended_at FROM outages WHERE ended_at > @after ORDER BY ended_at",
                            new { after = endedAfter.ToUnixTimeMilliseconds() }
                        ),
                    cancel
                )
            ).Select(row => new Outage(Time(row.Began), Time(row.Ended))),
        ];

    public Task SetTokenAsync(string id, int bidder, byte[] hash, CancellationToken cancel) =>
        database.WriteAsync(db => SetTokenAsync(db, id, bidder, hash), cancel);

    public async Task<(string AuctionId, int Bidder)?> FindTokenAsync(byte[] hash, CancellationToken cancel) =>
        await database.ReadAsync(
            db =>
                db.QuerySingleOrDefaultAsync<(string? Id, long Bidder)>(
                    "SELECT auction_id, bidder FROM tokens WHERE hash = @hash",
                    new { hash }
                ),
            cancel
        )
            is ({ } id, var bidder)
            ? (id, (int)bidder)
            : null;

    private static DateTimeOffset Time(long milliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    private static Task<int> SetTokenAsync(DbConnection db, string id, int bidder, byte[] hash) =>
        db.ExecuteAsync(
            "INSERT INTO tokens VALUES (@id, @bidder, @hash) ON CONFLICT (auction_id, bidder) DO UPDATE SET hash = @hash",
            new
            {
                id,
                bidder,
                hash,
            }
        );

    private static async Task<bool> AppendAsync(DbConnection db, Append append, string? owner)
    {
        var updated = await db.ExecuteAsync(
            $"UPDATE auctions SET last_event = @last, state = @state, round = @Round, reason = @Reason, due_at = @due WHERE id = @AuctionId AND last_event = @After {(owner is null ? "" : "AND lease_owner = @owner")}",
            new
            {
                append.AuctionId,
                append.After,
                last = append.After + append.Events.Count,
                state = (int)append.State,
                append.Round,
                append.Reason,
                due = append.DueAt?.ToUnixTimeMilliseconds() + 1,
                owner,
            }
        );
        if (updated == 0)
            return false;
        await db.ExecuteAsync(
            "INSERT INTO events VALUES (@AuctionId, @number, @payload, @hash)",
            append.Events.Select(
                (link, k) =>
                    new
                    {
                        append.AuctionId,
                        number = append.After + k + 1,
                        payload = link.Payload.ToByteArray(),
                        hash = link.Hash.ToByteArray(),
                    }
            )
        );
        return true;
    }
}
