using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace Ica.Orchestrator.Storage;

/// <summary>A migrated SQLite or PostgreSQL database. All that differs between the two is here and in the migrations.</summary>
internal sealed class Database : IDisposable
{
    private const string Setting = "Ica__Database";

    // On macOS a plain fsync leaves the data in the drive's cache.
    private const string SqliteBegin = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; BEGIN IMMEDIATE";

    // A replica that freezes inside a transaction must not keep its row locks, and a commit must wait for the disk. Both are set per
    // transaction, because poolers refuse or drop start-up options, and so that a stricter synchronous_commit stays.
    private const string PostgresBegin = """
        BEGIN;
        SET LOCAL idle_in_transaction_session_timeout = 5000;
        SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
        """;

    private readonly NpgsqlDataSource? postgres;
    private readonly string? sqlite;

    // SQLite has one writer, and its driver waits for it by sleeping; a semaphore hands over at once.
    private readonly SemaphoreSlim writer = new(1);

    private Database(string setting)
    {
        if (
            setting.Contains("Host=", StringComparison.OrdinalIgnoreCase)
            || setting.Contains("Server=", StringComparison.OrdinalIgnoreCase)
        )
        {
            var builder = new NpgsqlConnectionStringBuilder(setting);
            if (!builder.ShouldSerialize("GSS Encryption Mode"))
                builder.GssEncryptionMode = GssEncryptionMode.Disable;
            if (!builder.ShouldSerialize("Maximum Pool Size"))
                builder.MaxPoolSize = 20;
            postgres = NpgsqlDataSource.Create(builder);
            return;
        }

        Require.That(
            !setting.Contains("://", StringComparison.Ordinal),
            Setting,
            "must be a file path or a connection string such as Host=db;Database=ica;Username=ica, not a URL"
        );
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(setting))!);
        sqlite = new SqliteConnectionStringBuilder { DataSource = setting, ForeignKeys = true }.ToString();
    }

    /// <summary>The clause that lets concurrent claims pass each other.</summary>
    public string SkipLocked => postgres is null ? "" : "FOR UPDATE SKIP LOCKED";

    public static Database Open(string setting)
    {
        Database? database = null;
        try
        {
            database = new(setting);
            database.MigrateAsync().GetAwaiter().GetResult();
            return database;
        }
        catch (Exception e)
            when (e is DbException or ArgumentException or UnauthorizedAccessException or InputException)
        {
            database?.Dispose();
            throw e is DbException { IsTransient: true }
                ? new IOException($"{Setting}: the database is not reachable: {e.Message}")
                : e as InputException ?? (Exception)new InputException(Setting, e.Message);
        }
    }

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read, CancellationToken cancel)
    {
        await using var connection = await ConnectAsync(cancel);
        return await read(connection);
    }

    /// <summary>Runs a transaction, and returns once it is on disk.</summary>
    public async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write, CancellationToken cancel)
    {
        if (postgres is null)
            await writer.WaitAsync(cancel);
        try
        {
            await using var connection = await ConnectAsync(cancel);
            await connection.ExecuteAsync(postgres is null ? SqliteBegin : PostgresBegin);
            try
            {
                var result = await write(connection);
                await connection.ExecuteAsync("COMMIT;");
                return result;
            }
            catch when (connection is SqliteConnection { Handle: var handle })
            {
                // Npgsql rolls back when a connection returns to its pool. SQLite does so only after some errors.
                if (SQLitePCL.raw.sqlite3_get_autocommit(handle) == 0)
                    await connection.ExecuteAsync("ROLLBACK;");
                throw;
            }
        }
        finally
        {
            if (postgres is null)
                writer.Release();
        }
    }

    public void Dispose()
    {
        postgres?.Dispose();
        writer.Dispose();
        if (sqlite is null)
            return;
        using var connection = new SqliteConnection(sqlite);
        SqliteConnection.ClearPool(connection);
    }

    private async Task<DbConnection> ConnectAsync(CancellationToken cancel)
    {
        if (postgres is not null)
            return await postgres.OpenConnectionAsync(cancel);
        var connection = new SqliteConnection(sqlite);
        await connection.OpenAsync(cancel);
        return connection;
    }

    /// <summary>One transaction under a lock, so replicas can start together.</summary>
    private async Task MigrateAsync()
    {
        var assembly = typeof(Database).Assembly;
        string[] scripts =
        [
            .. assembly
                .GetManifestResourceNames()
                .Where(name =>
                    name.EndsWith(postgres is null ? ".sqlite.sql" : ".postgres.sql", StringComparison.Ordinal)
                )
                .Order(StringComparer.Ordinal),
        ];
        if (postgres is null)
            await ReadAsync(connection => connection.ExecuteAsync("PRAGMA journal_mode = WAL"), default);
        await WriteAsync(
            async connection =>
            {
                if (postgres is not null)
                    await connection.ExecuteAsync("SELECT pg_advisory_xact_lock(4801345)");
                await connection.ExecuteAsync("CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)");
                var version = await connection.ExecuteScalarAsync<int>(
                    "SELECT COALESCE(MAX(version), 0) FROM migrations"
                );
                Require.That(
                    version <= scripts.Length,
                    Setting,
                    $"the database has schema version {version}, and this program knows only up to {scripts.Length}; run a newer release"
                );
                foreach (var script in scripts[version..])
                {
                    using var text = new StreamReader(assembly.GetManifestResourceStream(script)!);
                    await connection.ExecuteAsync(await text.ReadToEndAsync());
                    await connection.ExecuteAsync(
                        "INSERT INTO migrations VALUES (@version)",
                        new { version = ++version }
                    );
                }

                return version;
            },
            default
        );
    }
}
