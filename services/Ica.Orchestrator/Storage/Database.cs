using System.Data.Common;
using Ica.Hosting;

namespace Ica.Orchestrator.Storage;

/// <summary>
/// A migrated SQLite or PostgreSQL database. All that differs between the two is in the subclasses and the migrations.
/// </summary>
internal abstract class Database : IDisposable
{
    /// <summary>The variable that errors point to.</summary>
    public const string SettingName = "Ica__Database";

    /// <summary>The clause that lets concurrent claims pass each other.</summary>
    public abstract string SkipLocked { get; }

    /// <param name="setting">A PostgreSQL connection string, or the path of an SQLite file.</param>
    public static Database Open(string setting)
    {
        Database? database = null;
        try
        {
            database = Settings.IsConnectionString(setting)
                ? new PostgresDatabase(setting)
                : new SqliteDatabase(setting);
            database.MigrateAsync().GetAwaiter().GetResult();
            return database;
        }
        catch (Exception error)
            when (error is DbException or ArgumentException or UnauthorizedAccessException or InputException)
        {
            database?.Dispose();
            throw StartUpError(error);
        }
    }

    public async Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read, CancellationToken cancel)
    {
        await using var connection = await ConnectAsync(cancel);
        return await read(connection);
    }

    /// <summary>Runs a transaction, and returns once it is on disk.</summary>
    public abstract Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write, CancellationToken cancel);

    /// <summary>Clears the files of what deleted rows left in them, as far as a client can.</summary>
    public abstract Task EraseDeletedAsync(CancellationToken cancel);

    public abstract void Dispose();

    protected abstract Task<DbConnection> ConnectAsync(CancellationToken cancel);

    /// <summary>Brings the schema up to date in one transaction under a lock, so replicas can start together.</summary>
    protected abstract Task MigrateAsync();

    /// <summary>Tells a database that may come up later from a setting that must be fixed.</summary>
    private static Exception StartUpError(Exception error) =>
        error switch
        {
            DbException { IsTransient: true } => new IOException(
                $"{SettingName}: the database is not reachable: {error.Message}"
            ),
            InputException => error,
            _ => new InputException(SettingName, error.Message),
        };
}
