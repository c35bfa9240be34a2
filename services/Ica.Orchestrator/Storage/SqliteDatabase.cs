using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;

namespace Ica.Orchestrator.Storage;

/// <summary>A database in one file.</summary>
internal sealed class SqliteDatabase : Database
{
    // On macOS a plain fsync leaves the data in the drive's cache.
    private const string Begin = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; BEGIN IMMEDIATE";

    private const int CheckpointAttempts = 50;
    private static readonly TimeSpan WaitForReaders = TimeSpan.FromMilliseconds(100);

    private readonly string connectionString;

    // SQLite has one writer, and its driver waits for it by sleeping; a semaphore hands over at once.
    private readonly SemaphoreSlim writer = new(1);

    public SqliteDatabase(string path)
    {
        Require.That(
            !path.Contains("://", StringComparison.Ordinal),
            SettingName,
            "must be a file path or a connection string such as Host=db;Database=ica;Username=ica, not a URL"
        );

        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        connectionString = new SqliteConnectionStringBuilder { DataSource = path, ForeignKeys = true }.ToString();
    }

    /// <summary>With one writer, claims never run at the same time.</summary>
    public override string SkipLocked => "";

    public override async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write, CancellationToken cancel)
    {
        await writer.WaitAsync(cancel);
        try
        {
            await using var connection = await ConnectAsync(cancel);
            return await TransactAsync((SqliteConnection)connection, write);
        }
        finally
        {
            writer.Release();
        }
    }

    /// <summary>
    /// Rewrites the whole file. Overwriting only the deleted rows would miss the copies that earlier writes left in
    /// free pages and in the unused parts of others.
    /// </summary>
    public override async Task EraseDeletedAsync(CancellationToken cancel)
    {
        await writer.WaitAsync(cancel);
        try
        {
            await using var connection = await ConnectAsync(cancel);
            await connection.ExecuteAsync("VACUUM");
            await EmptyLogAsync(connection, cancel);
        }
        finally
        {
            writer.Release();
        }
    }

    public override void Dispose()
    {
        writer.Dispose();

        // Pooled connections would keep the file open.
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
    }

    protected override async Task<DbConnection> ConnectAsync(CancellationToken cancel)
    {
        var connection = new SqliteConnection(connectionString);
        await connection.OpenAsync(cancel);
        return connection;
    }

    protected override async Task MigrateAsync()
    {
        // The journal mode cannot change inside a transaction.
        await ReadAsync(connection => connection.ExecuteAsync("PRAGMA journal_mode = WAL"), CancellationToken.None);
        await WriteAsync(connection => Schema.UpgradeAsync(connection, dialect: "sqlite"), CancellationToken.None);
    }

    /// <summary>The write-ahead log holds earlier versions of pages, and cannot be emptied while one is read.</summary>
    private static async Task EmptyLogAsync(DbConnection connection, CancellationToken cancel)
    {
        for (var attempt = 0; attempt < CheckpointAttempts; attempt++)
        {
            var isBlocked = await connection.ExecuteScalarAsync<bool>("PRAGMA wal_checkpoint(TRUNCATE)");
            if (!isBlocked)
                return;
            await Task.Delay(WaitForReaders, cancel);
        }

        throw new SqliteException("a reader keeps deleted rows in the write-ahead log", SQLitePCL.raw.SQLITE_BUSY);
    }

    private static async Task<T> TransactAsync<T>(SqliteConnection connection, Func<DbConnection, Task<T>> write)
    {
        await connection.ExecuteAsync(Begin);
        try
        {
            var result = await write(connection);
            await connection.ExecuteAsync("COMMIT;");
            return result;
        }
        catch
        {
            // SQLite rolls back by itself only after some errors.
            var isInTransaction = SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0;
            if (isInTransaction)
                await connection.ExecuteAsync("ROLLBACK;");
            throw;
        }
    }
}
