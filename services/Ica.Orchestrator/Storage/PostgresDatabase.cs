using System.Data.Common;
using Dapper;
using Npgsql;

namespace Ica.Orchestrator.Storage;

/// <summary>A database that replicas on several machines can share.</summary>
internal sealed class PostgresDatabase(string connectionString) : Database
{
    private const int DefaultPoolSize = 20;

    /// <summary>Any number will do, if every release takes the same.</summary>
    private const int MigrationLock = 4801345;

    // A replica that freezes inside a transaction must not keep its row locks, and a commit must wait for the disk.
    // Its warnings must reach us. All are set per transaction, because poolers refuse or drop start-up options, and so
    // that a stricter synchronous_commit stays.
    private const string Begin = """
        BEGIN;
        SET LOCAL idle_in_transaction_session_timeout = 5000;
        SET LOCAL client_min_messages = warning;
        SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
        """;

    private readonly NpgsqlDataSource pool = NpgsqlDataSource.Create(WithDefaults(connectionString));

    public override string SkipLocked => "FOR UPDATE SKIP LOCKED";

    // After a failure, Npgsql rolls back when the connection returns to its pool.
    public override async Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write, CancellationToken cancel)
    {
        await using var connection = await ConnectAsync(cancel);
        await connection.ExecuteAsync(Begin);
        var result = await write(connection);
        await CommitAsync((NpgsqlConnection)connection);
        return result;
    }

    /// <summary>The server's files and its log are its administrator's to clear.</summary>
    public override Task EraseDeletedAsync(CancellationToken cancel) => Task.CompletedTask;

    public override void Dispose() => pool.Dispose();

    protected override async Task<DbConnection> ConnectAsync(CancellationToken cancel) =>
        await pool.OpenConnectionAsync(cancel);

    protected override Task MigrateAsync() => WriteAsync(MigrateUnderLockAsync, CancellationToken.None);

    /// <summary>
    /// A commit that is cancelled while it waits for a standby, as Npgsql does at its time limit, succeeds with a mere
    /// warning. A fail-over would lose it, so here it fails.
    /// </summary>
    private static async Task CommitAsync(NpgsqlConnection connection)
    {
        PostgresNotice? warning = null;
        connection.Notice += (_, raised) => warning ??= raised.Notice;
        await connection.ExecuteAsync("COMMIT;");

        if (warning is not null)
            throw new NpgsqlException($"the commit was not confirmed: {warning.MessageText}", new TimeoutException());
    }

    private static async Task<int> MigrateUnderLockAsync(DbConnection connection)
    {
        await connection.ExecuteAsync($"SELECT pg_advisory_xact_lock({MigrationLock})");
        return await Schema.UpgradeAsync(connection, dialect: "postgres");
    }

    private static NpgsqlConnectionStringBuilder WithDefaults(string connectionString)
    {
        var options = new NpgsqlConnectionStringBuilder(connectionString);
        if (!options.ShouldSerialize("GSS Encryption Mode"))
            options.GssEncryptionMode = GssEncryptionMode.Disable;
        if (!options.ShouldSerialize("Maximum Pool Size"))
            options.MaxPoolSize = DefaultPoolSize;
        return options;
    }
}
