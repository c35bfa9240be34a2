using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Ica.Orchestrator.Storage;

/// <summary>The statements that delete auctions. <see cref="IAuctionStore"/> says what each gives.</summary>
internal static class DeletionTable
{
    public static async Task<V1.Deletion?> DeleteAsync(DbConnection db, V1.Deletion order)
    {
        const string Record = """
            INSERT INTO deletions
            SELECT id, organisation, @time, @actor, @Reason FROM auctions
            WHERE id = @id AND state IN (@finished, @cancelled, @failed)
            ON CONFLICT DO NOTHING
            """;

        // Events, tokens and settlements go with their auction. The update makes a repeat wait for the standbys too.
        const string Delete = """
            DELETE FROM auctions WHERE id = @id;
            DELETE FROM warnings WHERE auction_id = @id;
            UPDATE deletions SET reason = reason WHERE auction_id = @id
            """;
        var values = new
        {
            id = order.AuctionId,
            time = order.Time.ToDateTimeOffset().ToUnixTimeMilliseconds(),
            actor = JsonFormatter.Default.Format(order.Actor),
            order.Reason,
            finished = (int)AuctionState.Finished,
            cancelled = (int)AuctionState.Cancelled,
            failed = (int)AuctionState.Failed,
        };

        await db.ExecuteAsync(Record, values);
        var record = await FindAsync(db, order.AuctionId);
        if (record is not null)
            await db.ExecuteAsync(Delete, values);
        return record;
    }

    public static async Task<V1.Deletion?> FindAsync(DbConnection db, string id)
    {
        const string Sql = "SELECT deleted_at, actor, reason FROM deletions WHERE auction_id = @id";
        var row = await db.QuerySingleOrDefaultAsync<(long Time, string? Actor, string Reason)>(Sql, new { id });
        if (row.Actor is null)
            return null;

        return new V1.Deletion
        {
            AuctionId = id,
            Time = DateTimeOffset.FromUnixTimeMilliseconds(row.Time).ToTimestamp(),
            Actor = V1.Actor.Parser.ParseJson(row.Actor),
            Reason = row.Reason,
        };
    }

    public static Task<IEnumerable<string>> SinceAsync(DbConnection db, DateTimeOffset since)
    {
        const string Sql = "SELECT auction_id FROM deletions WHERE deleted_at >= @time";
        return db.QueryAsync<string>(Sql, new { time = since.ToUnixTimeMilliseconds() });
    }
}
