using Npgsql;

namespace Ica.Tests.Support;

/// <summary>A real throw-away PostgreSQL server on loopback.</summary>
internal sealed class Postgres : IAsyncDisposable
{
    /// <summary>Debian keeps the server's programs off the PATH, in a folder for each version.</summary>
    private const string DebianFolder = "/usr/lib/postgresql";

    private readonly Scratch scratch = new();
    private Child server;

    public string ConnectionString { get; private set; }

    private string DataFolder => scratch["data"];

    public static async Task<Postgres> StartAsync(string host = "127.0.0.1", int? port = null)
    {
        var initdb = Tool("initdb");
        var postgres = Tool("postgres");

        var database = new Postgres();
        await database.CreateDataFolderAsync(initdb);

        port ??= Child.FreePort();
        string[] tcpOnly = ["-h", host, "-p", $"{port}", "-k", ""];
        database.server = new Child("env", Unprivileged([postgres, "-D", database.DataFolder, .. tcpOnly]));

        var login = $"Host={host};Port={port};Username=ica";
        database.ConnectionString = $"{login};Database=postgres";
        await database.ExecuteAsync("CREATE DATABASE ica");
        database.ConnectionString = $"{login};Database=ica";
        return database;
    }

    /// <summary>Runs a statement as soon as the server takes connections.</summary>
    public Task ExecuteAsync(string sql) => Verify.EventuallyAsync(() => TryExecuteAsync(sql));

    /// <summary>An immediate shutdown, so the server starts again through crash recovery.</summary>
    public async Task RestartAsync()
    {
        await StopAsync();
        server.Start();
    }

    public async ValueTask DisposeAsync()
    {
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

    private async Task CreateDataFolderAsync(string initdb)
    {
        if (Environment.IsPrivilegedProcess)
            await Child.RunAsync("chown", "postgres", scratch.Path);

        string[] options = ["-U", "ica", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"];
        await Child.RunAsync("env", Unprivileged([initdb, "-D", DataFolder, .. options]));
    }

    private async Task<bool> TryExecuteAsync(string sql)
    {
        var unpooled = $"{ConnectionString};Pooling=false;GSS Encryption Mode=Disable";
        await using var connection = new NpgsqlConnection(unpooled);
        var refusal = await Record.ExceptionAsync(connection.OpenAsync);
        if (refusal is not null)
            return false;

        await new NpgsqlCommand(sql, connection).ExecuteNonQueryAsync();
        return true;
    }

    private async Task StopAsync()
    {
        await server.SignalAsync("QUIT");
        await server.ExitAsync();
    }
}
