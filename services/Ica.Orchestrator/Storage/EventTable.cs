using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Storage;

/// <summary>The statements on the table of events. <see cref="IAuctionStore"/> says what each gives.</summary>
internal static class EventTable
{
    // A page ends at whichever of these it reaches first.
    private const int PageEvents = 500;
    private const int PageBytes = 1024 * 1024;

    public static Task InsertAsync(DbConnection db, Append append)
    {
        const string Sql = "INSERT INTO events VALUES (@AuctionId, @number, @payload, @hash)";
        var rows = append
            .Events.Index()
            .Select(indexed => new
            {
                append.AuctionId,
                number = append.After.Number + indexed.Index + 1,
                payload = indexed.Item.Payload.ToByteArray(),
                hash = indexed.Item.Hash.ToByteArray(),
            });
        return db.ExecuteAsync(Sql, rows);
    }

    public static async Task<Mark> HeadAsync(DbConnection db, string id)
    {
        const string Sql = "SELECT number, hash FROM events WHERE auction_id = @id ORDER BY number DESC LIMIT 1";
        var row = await db.QuerySingleOrDefaultAsync<(long Number, byte[]? Hash)>(Sql, new { id });
        return row.Hash is null ? Mark.Start : new Mark(row.Number, ByteString.CopyFrom(row.Hash));
    }

    public static async Task<Mark?> MarkAsync(DbConnection db, string id, long number)
    {
        const string Sql = "SELECT hash FROM events WHERE auction_id = @id AND number = @number";
        if (number == 0)
            return Mark.Start;

        var hash = await db.ExecuteScalarAsync<byte[]>(Sql, new { id, number });
        return hash is null ? null : new Mark(number, ByteString.CopyFrom(hash));
    }

    public static async Task<V1.ChainedEvent?> ReadOneAsync(DbConnection db, string id, long number)
    {
        const string Sql = "SELECT payload, hash FROM events WHERE auction_id = @id AND number = @number";
        var rows = await db.QueryAsync<(byte[] Payload, byte[] Hash)>(Sql, new { id, number });
        return rows.Select(row => ToLink(row.Payload, row.Hash)).SingleOrDefault();
    }

    public static async Task<IReadOnlyList<V1.ChainedEvent>> ReadPageAsync(DbConnection db, string id, long afterEvent)
    {
        // The database ends the page, because PostgreSQL sends all rows of a query, whether they are read or not.
        var sql = $"""
            WITH sizes AS (
                SELECT number, LENGTH(payload) AS bytes FROM events
                WHERE auction_id = @id AND number > @afterEvent
                ORDER BY number
                LIMIT {PageEvents}
            ), starts AS (
                SELECT number, SUM(bytes) OVER (ORDER BY number) - bytes AS start FROM sizes
            )
            SELECT payload, hash FROM events
            WHERE auction_id = @id
                AND number > @afterEvent
                AND number <= (SELECT MAX(number) FROM starts WHERE start < {PageBytes})
            ORDER BY number
            """;
        var rows = await db.QueryAsync<(byte[] Payload, byte[] Hash)>(sql, new { id, afterEvent });
        return [.. rows.Select(row => ToLink(row.Payload, row.Hash))];
    }

    private static V1.ChainedEvent ToLink(byte[] payload, byte[] hash) =>
        new() { Payload = UnsafeByteOperations.UnsafeWrap(payload), Hash = UnsafeByteOperations.UnsafeWrap(hash) };
}
