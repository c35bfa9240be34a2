using Npgsql;

namespace Ica.Tests.Support;

/// <summary>A real throw-away PostgreSQL server on loopback.</summary>
internal sealed class Postgres : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private Child server;

    public string ConnectionString { get; private set; }

    public static string Tool(string name) =>
        Repository.Tool(
            name,
            Directory.Exists("/usr/lib/postgresql")
                ? [.. Directory.GetDirectories("/usr/lib/postgresql").Select(version => $"{version}/bin")]
                : []
        );

    public static async Task<Postgres> StartAsync(string host = "127.0.0.1", int? port = null)
    {
        var (initdb, postgres) = (Tool("initdb"), Tool("postgres"));
        var database = new Postgres();
        var data = database.scratch["data"];

        // PostgreSQL refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess
            ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
            : [];
        if (user.Length > 0)
            await Child.RunAsync("chown", "postgres", database.scratch.Path);
        await Child.RunAsync(
            "env",
            [
                "-C",
                "/",
                .. user,
                initdb,
                "-D",
                data,
                "-U",
                "ica",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync",
            ]
        );
        database.server = new(
            "env",
            ["-C", "/", .. user, postgres, "-D", data, "-h", host, "-p", $"{port ??= Child.FreePort()}", "-k", ""]
        );
        database.ConnectionString = $"Host={host};Port={port};Username=ica;Database=postgres";
        await database.ExecuteAsync("CREATE DATABASE ica");
        database.ConnectionString = $"Host={host};Port={port};Username=ica;Database=ica";
        return database;
    }

    public Task ExecuteAsync(string sql) =>
        Verify.EventuallyAsync(async () =>
        {
            await using var connection = new NpgsqlConnection(
                $"{ConnectionString};Pooling=false;GSS Encryption Mode=Disable"
            );
            if (await Record.ExceptionAsync(connection.OpenAsync) is not null)
                return false;
            await new NpgsqlCommand(sql, connection).ExecuteNonQueryAsync();
            return true;
        });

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

    private async Task StopAsync()
    {
        await server.SignalAsync("QUIT");
        await server.ExitAsync();
    }
}
