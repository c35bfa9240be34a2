using System.Data.Common;
using Dapper;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Storage;

/// <summary>The store in SQL that SQLite and PostgreSQL both accept. Times are milliseconds since 1970.</summary>
internal sealed class SqlAuctionStore(Database database) : IAuctionStore
{
    /// <summary>A silence longer than this is an outage.</summary>
    private const long OutageMilliseconds = 3000;

    /// <summary>The heartbeat is written at most this often, however many replicas there are.</summary>
    private const long BeatMilliseconds = 1000;

    /// <summary>
    /// Only a commit that wrote something waits for the standbys, and then they have all earlier commits too.
    /// </summary>
    private const string Touch = "UPDATE auctions SET last_event = last_event";

    public Task<bool> CreateAsync(Append first, Origin origin, CancellationToken cancel) =>
        database.WriteAsync(db => CreateAsync(db, first, origin), cancel);

    public Task<(string AuctionId, byte[] RequestHash)> FindAsync(
        string organisation,
        string requestId,
        CancellationToken cancel
    )
    {
        const string Sql =
            "SELECT id, request_hash FROM auctions WHERE organisation = @organisation AND request_key = @requestId";
        var values = new { organisation, requestId };
        return database.ReadAsync(db => db.QuerySingleAsync<(string, byte[])>(Sql, values), cancel);
    }

    public Task<string?> OrganisationAsync(string id, CancellationToken cancel)
    {
        const string Sql = """
            SELECT organisation FROM auctions WHERE id = @id
            UNION ALL SELECT organisation FROM deletions WHERE auction_id = @id
            """;
        return database.ReadAsync(db => db.ExecuteScalarAsync<string>(Sql, new { id }), cancel);
    }

    public Task<bool> AppendAsync(Append append, string? owner, CancellationToken cancel) =>
        database.WriteAsync(db => AppendAsync(db, append, owner), cancel);

    public Task<bool> ConfirmAsync(string id, Mark mark, CancellationToken cancel) =>
        database.WriteAsync(db => ConfirmAsync(db, id, mark), cancel);

    public Task<Mark> HeadAsync(string id, CancellationToken cancel) =>
        database.ReadAsync(db => EventTable.HeadAsync(db, id), cancel);

    public Task<Mark?> MarkAsync(string id, long number, CancellationToken cancel) =>
        database.ReadAsync(db => EventTable.MarkAsync(db, id, number), cancel);

    public Task<V1.ChainedEvent?> ReadOneAsync(string id, long number, CancellationToken cancel) =>
        database.ReadAsync(db => EventTable.ReadOneAsync(db, id, number), cancel);

    public Task<IReadOnlyList<V1.ChainedEvent>> ReadAsync(string id, long afterEvent, CancellationToken cancel) =>
        database.ReadAsync(db => EventTable.ReadPageAsync(db, id, afterEvent), cancel);

    public Task WarnAsync(string id, Warning warning, CancellationToken cancel)
    {
        const string Sql = "INSERT INTO warnings VALUES (@id, @Subject, @time, @Message) ON CONFLICT DO NOTHING";
        var values = new
        {
            id,
            warning.Subject,
            time = warning.Time.ToUnixTimeMilliseconds(),
            warning.Message,
        };
        return database.WriteAsync(db => db.ExecuteAsync(Sql, values), cancel);
    }

    public async Task<IReadOnlyList<string>> WarningsAsync(string id, CancellationToken cancel)
    {
        const string Sql = "SELECT message FROM warnings WHERE auction_id = @id ORDER BY noticed_at, subject";
        return [.. await database.ReadAsync(db => db.QueryAsync<string>(Sql, new { id }), cancel)];
    }

    public async Task<IReadOnlyList<(long Position, V1.Auction Auction)>> ListAsync(
        string? organisation,
        long before,
        int count,
        CancellationToken cancel
    )
    {
        var ownerCondition = organisation is null ? "" : "AND organisation = @organisation";
        var sql = $"""
            SELECT position, id, name, organisation, state, round, reason,
                created_at AS CreatedAt, last_event AS LastEvent
            FROM auctions
            WHERE position < @before {ownerCondition}
            ORDER BY position DESC
            LIMIT @count
            """;
        var values = new
        {
            organisation,
            before,
            count,
        };
        var rows = await database.ReadAsync(db => db.QueryAsync<SummaryRow>(sql, values), cancel);
        return [.. rows.Select(row => (row.Position, row.ToMessage()))];
    }

    public async Task<string> ReasonAsync(string id, CancellationToken cancel)
    {
        const string Sql = "SELECT reason FROM auctions WHERE id = @id";
        var reason = await database.ReadAsync(db => db.ExecuteScalarAsync<string>(Sql, new { id }), cancel);
        return reason ?? "";
    }

    public Task<bool> SaveSettlementAsync(
        string id,
        string owner,
        StoredSettlement settlement,
        CancellationToken cancel
    ) => database.WriteAsync(db => SettlementTable.SaveAsync(db, id, owner, settlement), cancel);

    public Task<StoredSettlement?> SettlementAsync(string id, Mark basis, CancellationToken cancel) =>
        database.ReadAsync(db => SettlementTable.ReadAsync(db, id, basis), cancel);

    public Task<V1.SettlementProgress?> ProgressAsync(string id, Mark basis, CancellationToken cancel) =>
        database.ReadAsync(db => SettlementTable.ProgressAsync(db, id, basis), cancel);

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

    public async Task<V1.Deletion?> DeleteAsync(V1.Deletion order, CancellationToken cancel)
    {
        var record = await database.WriteAsync(db => DeletionTable.DeleteAsync(db, order), cancel);

        // A caller that hangs up must not leave the bids in the files.
        if (record is not null)
            await database.EraseDeletedAsync(CancellationToken.None);
        return record;
    }

    public Task<V1.Deletion?> DeletionAsync(string id, CancellationToken cancel) =>
        database.ReadAsync(db => DeletionTable.FindAsync(db, id), cancel);

    public Task<IEnumerable<string>> DeletedSinceAsync(DateTimeOffset since, CancellationToken cancel) =>
        database.ReadAsync(db => DeletionTable.SinceAsync(db, since), cancel);

    private static async Task<bool> CreateAsync(DbConnection db, Append first, Origin origin)
    {
        const string Sql = """
            INSERT INTO auctions (id, organisation, request_key, request_hash, name, live, created_at)
            VALUES (@AuctionId, @Organisation, @RequestId, @RequestHash, @Name, @live, @now)
            ON CONFLICT (organisation, request_key) DO NOTHING
            """;
        var values = new
        {
            first.AuctionId,
            origin.Organisation,
            origin.RequestId,
            origin.RequestHash,
            first.Name,
            live = first.Live ? 1 : 0,
            now = first.Time.ToUnixTimeMilliseconds(),
        };
        var insertedRows = await db.ExecuteAsync(Sql, values);
        if (insertedRows == 0)
        {
            await db.ExecuteAsync($"{Touch} WHERE organisation = @Organisation AND request_key = @RequestId", values);
            return false;
        }

        foreach (var (bidder, hash) in origin.TokenHashes)
            await SetTokenAsync(db, first.AuctionId, bidder, hash);
        return await AppendAsync(db, first, owner: null);
    }

    private static async Task<bool> AppendAsync(DbConnection db, Append append, string? owner)
    {
        if (!await TryAdvanceSummaryAsync(db, append, owner))
            return false;

        await EventTable.InsertAsync(db, append);
        if (append.State is AuctionState.Finished or AuctionState.Cancelled or AuctionState.Failed)
            await SettlementTable.DeleteAsync(db, append.AuctionId);
        return true;
    }

    private static async Task<bool> ConfirmAsync(DbConnection db, string id, Mark mark)
    {
        await db.ExecuteAsync($"{Touch} WHERE id = @id", new { id });
        return await EventTable.MarkAsync(db, id, mark.Number) == mark;
    }

    /// <summary>Of writers that race to follow the same event, only one finds the row as it expects.</summary>
    private static async Task<bool> TryAdvanceSummaryAsync(DbConnection db, Append append, string? owner)
    {
        var leaseCondition = owner is null ? "" : "AND lease_owner = @owner";
        var sql = $"""
            UPDATE auctions
            SET last_event = @last, state = @state, round = @Round, reason = @Reason, due_at = @due
            WHERE id = @AuctionId AND last_event = @after {leaseCondition}
                AND (@after = 0 OR @hash = (SELECT hash FROM events WHERE auction_id = @AuctionId AND number = @after))
            """;
        var values = new
        {
            append.AuctionId,
            after = append.After.Number,
            hash = append.After.Hash.ToByteArray(),
            last = append.After.Number + append.Events.Count,
            state = (int)append.State,
            append.Round,
            append.Reason,
            due = append.DueAt?.ToUnixTimeMilliseconds() + 1, // Rounded up, so that it is never claimed early.
            owner,
        };
        var updatedRows = await db.ExecuteAsync(sql, values);
        return updatedRows != 0;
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
}
