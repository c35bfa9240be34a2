using System.Data.Common;
using Dapper;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Storage;

/// <summary>
/// One row per auction that is being settled. A row counts only for the bids that it was computed from, since a
/// database that went back may have taken others.
/// </summary>
internal static class SettlementTable
{
    private const string OfBasis = "FROM settlements WHERE auction_id = @id AND basis = @basis";

    public static async Task<bool> SaveAsync(DbConnection db, string id, string owner, StoredSettlement settlement)
    {
        // A settlement that has news waits for nothing.
        const string ClearReason = """
            UPDATE auctions SET reason = '' WHERE id = @id AND lease_owner = @owner AND state IN (@computing, @paused)
            """;
        const string Save = """
            INSERT INTO settlements VALUES (@id, @basis, @progress, @findings)
            ON CONFLICT (auction_id) DO UPDATE
            SET basis = excluded.basis, progress = excluded.progress, findings = excluded.findings
            """;
        var values = new
        {
            id,
            owner,
            computing = (int)AuctionState.Computing,
            paused = (int)AuctionState.Paused,
            basis = Text(settlement.Basis),
            progress = settlement.Progress.ToByteArray(),
            findings = settlement.Findings.ToByteArray(),
        };

        var holdsLease = await db.ExecuteAsync(ClearReason, values) == 1;
        if (holdsLease)
            await db.ExecuteAsync(Save, values);
        return holdsLease;
    }

    public static async Task<StoredSettlement?> ReadAsync(DbConnection db, string id, Mark basis)
    {
        var row = await db.QuerySingleOrDefaultAsync<(byte[]? Progress, byte[] Findings)>(
            $"SELECT progress, findings {OfBasis}",
            new { id, basis = Text(basis) }
        );
        if (row.Progress is null)
            return null;

        var progress = V1.SettlementProgress.Parser.ParseFrom(row.Progress);
        return new StoredSettlement(basis, progress, V1.SaleFindings.Parser.ParseFrom(row.Findings));
    }

    public static async Task<V1.SettlementProgress?> ProgressAsync(DbConnection db, string id, Mark basis)
    {
        var bytes = await db.ExecuteScalarAsync<byte[]>($"SELECT progress {OfBasis}", new { id, basis = Text(basis) });
        return bytes is null ? null : V1.SettlementProgress.Parser.ParseFrom(bytes);
    }

    public static Task<int> DeleteAsync(DbConnection db, string id) =>
        db.ExecuteAsync("DELETE FROM settlements WHERE auction_id = @id", new { id });

    private static string Text(Mark mark) => Convert.ToHexStringLower(mark.Hash.Span);
}
