using Npgsql;

namespace Ica.Tests.Support;

/// <summary>A real throw-away PostgreSQL server on loopback.</summary>
internal sealed class Postgres : IAsyncDisposable
{
    /// <summary>Debian keeps the server's programs off the PATH, in a folder for each version.</summary>
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly Scratch scratch = new();
    private Child server;
    private string host;
    private int port;
    private bool isRunning;

    public string ConnectionString => $"Host={host};Port={port};Username=ica;Database=ica";

    private string DataFolder => scratch["data"];

    public static async Task<Postgres> StartAsync(string host = "127.0.0.1", int? port = null)
    {
        var initdb = Tool("initdb");
        var database = new Postgres();
        await database.CreateDataFolderAsync(initdb, "-A", "trust", "-E", "UTF8", "--no-locale");
        database.Listen(host, port ?? Child.FreePort());

        await database.ExecuteAsync("CREATE DATABASE ica", database: "postgres");
        return database;
    }

    /// <summary>A copy that follows this server by streaming replication.</summary>
    public async Task<Postgres> StartStandbyAsync()
    {
        string[] options = ["-h", host, "-p", $"{port}", "--write-recovery-conf", "--checkpoint=fast"];
        var standby = new Postgres();
        await standby.CreateDataFolderAsync(Tool("pg_basebackup"), options);
        standby.Listen(host, Child.FreePort());
        return standby;
    }

    /// <summary>Makes replication synchronous.</summary>
    public async Task RequireStandbyAsync()
    {
        await ExecuteAsync("ALTER SYSTEM SET synchronous_standby_names = '*'");
        await ExecuteAsync("SELECT pg_reload_conf()");
        await Verify.EventuallyAsync(() => HoldsAsync("sync_state = 'sync' FROM pg_stat_replication"));
    }

    /// <summary>Waits until the standby has replayed all that this server has committed.</summary>
    public async Task AwaitStandbyAsync()
    {
        var position = await ExecuteAsync("SELECT pg_current_wal_flush_lsn()::text");
        await Verify.EventuallyAsync(() => HoldsAsync($"replay_lsn >= '{position}' FROM pg_stat_replication"));
    }

    public async Task StopReplicatingAsync()
    {
        await ExecuteAsync("ALTER SYSTEM SET primary_conninfo = ''");
        await ExecuteAsync("SELECT pg_reload_conf()");
        await Verify.EventuallyAsync(() => HoldsAsync("COUNT(*) = 0 FROM pg_stat_wal_receiver"));
    }

    public Task PromoteAsync() => ExecuteAsync("SELECT pg_promote()");

    public async Task TakeAddressOfAsync(Postgres stopped)
    {
        await StopAsync();
        server.Dispose();
        Listen(stopped.host, stopped.port);
        await ExecuteAsync("SELECT 1");
    }

    /// <summary>Takes another server's version of each event at once, as if a proxy had switched to it.</summary>
    public async Task ReplaceEventsAsync(Postgres other)
    {
        var events = await other.ExecuteAsync("SELECT json_agg(events)::text FROM events");
        await ExecuteAsync(
            $"""
            UPDATE events SET payload = other.payload, hash = other.hash
            FROM json_populate_recordset(NULL::events, '{events}') AS other
            WHERE events.auction_id = other.auction_id AND events.number = other.number
            """
        );
    }

    /// <param name="condition">All that follows SELECT.</param>
    public async Task<bool> HoldsAsync(string condition) => await ExecuteAsync($"SELECT {condition}") is true;

    /// <summary>Runs a statement as soon as the server takes connections, and gives its first value.</summary>
    public async Task<object> ExecuteAsync(string sql, string database = "ica")
    {
        var unpooled = $"{ConnectionString};Database={database};Pooling=false;GSS Encryption Mode=Disable";
        await using var connection = new NpgsqlConnection(unpooled);
        await Verify.EventuallyAsync(async () => await Record.ExceptionAsync(connection.OpenAsync) is null);
        return await new NpgsqlCommand(sql, connection).ExecuteScalarAsync();
    }

    public void Start()
    {
        server.Start();
        isRunning = true;
    }

    /// <summary>An immediate shutdown, so the server starts again through crash recovery.</summary>
    public async Task StopAsync()
    {
        await server.SignalAsync("QUIT");
        await server.ExitAsync();
        isRunning = false;
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        Start();
        await ExecuteAsync("SELECT 1");
    }

    public async ValueTask DisposeAsync()
    {
        if (isRunning)
            await StopAsync();
        server.Dispose();
        scratch.Dispose();
    }

    private static string Tool(string name)
    {
        var versions = Directory.Exists(DebianFolder) ? Directory.GetDirectories(DebianFolder) : [];
        return Repository.Tool(name, [.. versions.Select(version => $"{version}/bin")]);
    }

    /// <summary>The arguments with which `env` runs a command. PostgreSQL refuses to run as root.</summary>
    private static string[] Unprivileged(string[] command)
    {
        string[] inAReadableFolder = ["-C", "/"];
        string[] asPostgres = ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"];
        var asUser = Environment.IsPrivilegedProcess ? asPostgres : [];
        return [.. inAReadableFolder, .. asUser, .. command];
    }

    private async Task CreateDataFolderAsync(string tool, params string[] options)
    {
        if (Environment.IsPrivilegedProcess)
            await Child.RunAsync("chown", "postgres", scratch.Path);

        await Child.RunAsync("env", Unprivileged([tool, "-D", DataFolder, "-U", "ica", "--no-sync", .. options]));
    }

    private void Listen(string newHost, int newPort)
    {
        host = newHost;
        port = newPort;
        string[] tcpOnly = ["-h", host, "-p", $"{port}", "-k", ""];
        server = new Child("env", Unprivileged([Tool("postgres"), "-D", DataFolder, .. tcpOnly]));
        isRunning = true;
    }
}
