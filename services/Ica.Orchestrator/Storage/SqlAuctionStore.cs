using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Ica.Orchestrator.Storage;

/// <summary>The store in SQL that SQLite and PostgreSQL both accept. Times are milliseconds since 1970.</summary>
internal sealed class SqlAuctionStore(Database database) : IAuctionStore
{
    /// <summary>A silence longer than this is an outage.</summary>
    private const long OutageMilliseconds = 3000;

    /// <summary>The heartbeat is written at most this often, however many replicas there are.</summary>
    private const long BeatMilliseconds = 1000;

    // A page of events ends at whichever of these it reaches first.
    private const int PageEvents = 500;
    private const int PageBytes = 1024 * 1024;

    public Task<bool> CreateAsync(Append first, Origin origin, CancellationToken cancel) =>
        database.WriteAsync(db => CreateAsync(db, first, origin), cancel);

    public Task<(string AuctionId, byte[] RequestHash)> FindAsync(string requestId, CancellationToken cancel)
    {
        const string Sql = "SELECT id, request_hash FROM auctions WHERE request_id = @requestId";
        return database.ReadAsync(db => db.QuerySingleAsync<(string, byte[])>(Sql, new { requestId }), cancel);
    }

    public Task<bool> AppendAsync(Append append, string? owner, CancellationToken cancel) =>
        database.WriteAsync(db => AppendAsync(db, append, owner), cancel);

    public Task<IReadOnlyList<V1.ChainedEvent>> ReadAsync(string id, long afterEvent, CancellationToken cancel) =>
        database.ReadAsync(db => ReadPageAsync(db, id, afterEvent, cancel), cancel);

    public async Task<IReadOnlyList<(long Position, V1.Auction Auction)>> ListAsync(
        long before,
        int count,
        CancellationToken cancel
    )
    {
        const string Sql = """
            SELECT position, id, name, state, created_at AS CreatedAt, round, last_event AS LastEvent, reason
            FROM auctions
            WHERE position < @before
            ORDER BY position DESC
            LIMIT @count
            """;
        var rows = await database.ReadAsync(db => db.QueryAsync<SummaryRow>(Sql, new { before, count }), cancel);
        return [.. rows.Select(row => (row.Position, row.ToMessage()))];
    }

    public async Task<string> ReasonAsync(string id, CancellationToken cancel)
    {
        const string Sql = "SELECT reason FROM auctions WHERE id = @id";
        var reason = await database.ReadAsync(db => db.ExecuteScalarAsync<string>(Sql, new { id }), cancel);
        return reason ?? "";
    }

    public async Task<IReadOnlyDictionary<V1.AuctionState, long>> CountAsync(CancellationToken cancel)
    {
        const string Sql = "SELECT state, COUNT(*) FROM auctions GROUP BY state";
        var rows = await database.ReadAsync(db => db.QueryAsync<(long State, long Count)>(Sql), cancel);
        return rows.ToDictionary(row => (V1.AuctionState)row.State, row => row.Count);
    }

    public async Task<string?> ClaimAsync(
        bool live,
        string owner,
        DateTimeOffset now,
        DateTimeOffset until,
        CancellationToken cancel
    )
    {
        const string LongestDue = """
            SELECT id FROM auctions
            WHERE live = @live AND due_at <= @now AND lease_until <= @now
            ORDER BY due_at, position
            LIMIT 1
            """;
        var values = new
        {
            live = live ? 1 : 0,
            owner,
            now = now.ToUnixTimeMilliseconds(),
            until = until.ToUnixTimeMilliseconds(),
        };

        // Most polls find nothing, and need no write lock.
        var candidate = await database.ReadAsync(db => db.ExecuteScalarAsync<string>(LongestDue, values), cancel);
        if (candidate is null)
            return null;

        var claim = $"""
            UPDATE auctions SET lease_owner = @owner, lease_until = @until
            WHERE id = ({LongestDue} {database.SkipLocked})
            RETURNING id
            """;
        return await database.WriteAsync(db => db.ExecuteScalarAsync<string>(claim, values), cancel);
    }

    public async Task<bool> RenewAsync(string id, string owner, DateTimeOffset until, CancellationToken cancel)
    {
        const string Sql = """
            UPDATE auctions SET lease_until = @until
            WHERE id = @id AND lease_owner = @owner AND due_at IS NOT NULL
            """;
        var values = new
        {
            id,
            owner,
            until = until.ToUnixTimeMilliseconds(),
        };
        var updatedRows = await database.WriteAsync(db => db.ExecuteAsync(Sql, values), cancel);
        return updatedRows == 1;
    }

    public Task ReleaseAsync(
        string id,
        string owner,
        DateTimeOffset notBefore,
        string? reason,
        CancellationToken cancel
    )
    {
        const string Sql = """
            UPDATE auctions
            SET lease_owner = NULL,
                lease_until = @until,
                reason = CASE WHEN due_at IS NULL OR @reason = '' THEN reason ELSE @reason END
            WHERE id = @id AND lease_owner = @owner
            """;
        var values = new
        {
            id,
            owner,
            until = notBefore.ToUnixTimeMilliseconds(),
            reason = reason ?? "",
        };
        return database.WriteAsync(db => db.ExecuteAsync(Sql, values), cancel);
    }

    public async Task BeatAsync(DateTimeOffset now, CancellationToken cancel)
    {
        const string Sql = "SELECT seen_at FROM heartbeat";
        var lastBeat = await database.ReadAsync(db => db.ExecuteScalarAsync<long>(Sql), cancel);

        var thisBeat = now.ToUnixTimeMilliseconds();
        if (thisBeat - lastBeat >= BeatMilliseconds)
            await database.WriteAsync(db => RecordBeatAsync(db, lastBeat, thisBeat), cancel);
    }

    public async Task<IReadOnlyList<Outage>> OutagesAsync(DateTimeOffset endedAfter, CancellationToken cancel)
    {
        const string Sql = "SELECT began_at, ended_at FROM outages WHERE ended_at > @after ORDER BY ended_at";
        var values = new { after = endedAfter.ToUnixTimeMilliseconds() };
        var rows = await database.ReadAsync(db => db.QueryAsync<(long Began, long Ended)>(Sql, values), cancel);
        return [.. rows.Select(row => new Outage(ToTime(row.Began), ToTime(row.Ended)))];
    }

    public Task SetTokenAsync(string id, int bidder, byte[] hash, CancellationToken cancel) =>
        database.WriteAsync(db => SetTokenAsync(db, id, bidder, hash), cancel);

    public async Task<(string AuctionId, int Bidder)?> FindTokenAsync(byte[] hash, CancellationToken cancel)
    {
        const string Sql = "SELECT auction_id, bidder FROM tokens WHERE hash = @hash";
        var row = await database.ReadAsync(
            db => db.QuerySingleOrDefaultAsync<(string? AuctionId, long Bidder)>(Sql, new { hash }),
            cancel
        );
        return row.AuctionId is null ? null : (row.AuctionId, (int)row.Bidder);
    }

    private static async Task<bool> CreateAsync(DbConnection db, Append first, Origin origin)
    {
        const string Sql = """
            INSERT INTO auctions (id, request_id, request_hash, name, live, created_at)
            VALUES (@AuctionId, @RequestId, @RequestHash, @Name, @live, @now)
            ON CONFLICT (request_id) DO NOTHING
            """;
        var values = new
        {
            first.AuctionId,
            origin.RequestId,
            origin.RequestHash,
            first.Name,
            live = first.Live ? 1 : 0,
            now = first.Time.ToUnixTimeMilliseconds(),
        };
        var insertedRows = await db.ExecuteAsync(Sql, values);
        if (insertedRows == 0)
            return false;

        foreach (var (bidder, hash) in origin.TokenHashes)
            await SetTokenAsync(db, first.AuctionId, bidder, hash);
        return await AppendAsync(db, first, owner: null);
    }

    private static async Task<bool> AppendAsync(DbConnection db, Append append, string? owner)
    {
        if (!await TryAdvanceSummaryAsync(db, append, owner))
            return false;

        const string Sql = "INSERT INTO events VALUES (@AuctionId, @number, @payload, @hash)";
        var rows = append
            .Events.Index()
            .Select(indexed => new
            {
                append.AuctionId,
                number = append.After + indexed.Index + 1,
                payload = indexed.Item.Payload.ToByteArray(),
                hash = indexed.Item.Hash.ToByteArray(),
            });
        await db.ExecuteAsync(Sql, rows);
        return true;
    }

    /// <summary>Of writers that race to follow the same event, only one finds the row as it expects.</summary>
    private static async Task<bool> TryAdvanceSummaryAsync(DbConnection db, Append append, string? owner)
    {
        var leaseCondition = owner is null ? "" : "AND lease_owner = @owner";
        var sql = $"""
            UPDATE auctions
            SET last_event = @last, state = @state, round = @Round, reason = @Reason, due_at = @due
            WHERE id = @AuctionId AND last_event = @After {leaseCondition}
            """;
        var values = new
        {
            append.AuctionId,
            append.After,
            last = append.After + append.Events.Count,
            state = (int)append.State,
            append.Round,
            append.Reason,
            due = append.DueAt?.ToUnixTimeMilliseconds() + 1, // Rounded up, so that it is never claimed early.
            owner,
        };
        var updatedRows = await db.ExecuteAsync(sql, values);
        return updatedRows != 0;
    }

    private static async Task<IReadOnlyList<V1.ChainedEvent>> ReadPageAsync(
        DbConnection db,
        string id,
        long afterEvent,
        CancellationToken cancel
    )
    {
        // PostgreSQL refuses such text outright.
        if (id.Contains('\0', StringComparison.Ordinal))
            return [];

        var sql = $"""
            SELECT payload, hash FROM events
            WHERE auction_id = @id AND number > @afterEvent
            ORDER BY number
            LIMIT {PageEvents}
            """;
        await using var rows = await db.ExecuteReaderAsync(sql, new { id, afterEvent });

        var page = new List<V1.ChainedEvent>();
        var bytes = 0;
        while (bytes < PageBytes && await rows.ReadAsync(cancel))
        {
            var payload = UnsafeByteOperations.UnsafeWrap((byte[])rows[0]);
            var hash = UnsafeByteOperations.UnsafeWrap((byte[])rows[1]);
            page.Add(new V1.ChainedEvent { Payload = payload, Hash = hash });
            bytes += payload.Length;
        }

        return page;
    }

    /// <summary>Moves the heartbeat on, unless another replica just has. True if that ended an outage.</summary>
    private static async Task<bool> RecordBeatAsync(DbConnection db, long lastBeat, long thisBeat)
    {
        const string MoveHeartbeat = "UPDATE heartbeat SET seen_at = @thisBeat WHERE seen_at = @lastBeat";
        const string RecordOutage = """
            INSERT INTO outages VALUES (@lastBeat, @thisBeat);
            UPDATE auctions SET due_at = @thisBeat WHERE state = @open
            """;
        var values = new
        {
            lastBeat,
            thisBeat,
            open = (int)V1.AuctionState.Open,
        };

        var updatedRows = await db.ExecuteAsync(MoveHeartbeat, values);
        if (updatedRows != 1)
            return false;

        var hasRunBefore = lastBeat > 0;
        var endsOutage = hasRunBefore && thisBeat - lastBeat > OutageMilliseconds;
        if (endsOutage)
            await db.ExecuteAsync(RecordOutage, values);
        return endsOutage;
    }

    private static Task<int> SetTokenAsync(DbConnection db, string id, int bidder, byte[] hash)
    {
        const string Sql = """
            INSERT INTO tokens VALUES (@id, @bidder, @hash)
            ON CONFLICT (auction_id, bidder) DO UPDATE SET hash = @hash
            """;
        var values = new
        {
            id,
            bidder,
            hash,
        };
        return db.ExecuteAsync(Sql, values);
    }

    private static DateTimeOffset ToTime(long milliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    /// <summary>Filled by property, so that Dapper converts the two databases' different integer types.</summary>
    private sealed record SummaryRow
    {
        public long Position { get; init; }

        public string Id { get; init; } = "";

        public string Name { get; init; } = "";

        public long State { get; init; }

        public long CreatedAt { get; init; }

        public long Round { get; init; }

        public long LastEvent { get; init; }

        public string Reason { get; init; } = "";

        public V1.Auction ToMessage() =>
            new()
            {
                Id = Id,
                Name = Name,
                State = (V1.AuctionState)State,
                CreateTime = ToTime(CreatedAt).ToTimestamp(),
                Round = (int)Round,
                LastEvent = LastEvent,
                Reason = Reason,
            };
    }
}
