using System.Text.RegularExpressions;
using Ica.Cli;
using Npgsql;

namespace Ica.Tests.EndToEnd;

/// <summary>Runs the commands of docs/deployment.md as they are written, while a bidder keeps submitting.</summary>
public sealed class BackupTests : IDisposable
{
    private const int MostSubmissions = 4000;

    private readonly Scratch scratch = new();

    [SkippableFact]
    public async Task A_busy_sqlite_database_is_backed_up_and_restored()
    {
        const string Ballast = "CREATE TABLE ballast AS SELECT zeroblob(100000000)";
        var sqlite = Repository.Tool("sqlite3");
        var file = scratch["ica-data/ica.db"];
        var commands = DocumentedCommands("SQLite");

        // A backup that starts again at each write never gets through a file of this size.
        Directory.CreateDirectory(scratch["ica-data"]);
        await Child.RunAsync(sqlite, file, Ballast);

        var backup = await BackUpDuringASaleAsync(file, () => RunAsync(commands[0]));
        await RunAsync(commands[1]);

        await AssertGoesOnAsync(file, backup);
    }

    [SkippableFact]
    public async Task A_busy_postgres_database_is_backed_up_and_restored()
    {
        var commands = DocumentedCommands("PostgreSQL");
        await using var original = await Postgres.StartAsync();
        await using var empty = await Postgres.StartAsync();

        var backup = await BackUpDuringASaleAsync(original.ConnectionString, () => RunAsync(commands[0], original));
        await RunAsync(commands[1], empty);

        await AssertGoesOnAsync(empty.ConnectionString, backup);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>The commands in a database's row of the table: the backup, then the restore.</summary>
    private static string[] DocumentedCommands(string database)
    {
        var lines = File.ReadLines(Repository.File("docs/deployment.md"));
        var row = lines.Single(line => line.StartsWith($"| {database} |", StringComparison.Ordinal));
        return [.. Regex.Matches(row, "`([^`]+)`").Select(code => code.Groups[1].Value)];
    }

    private static Task<TestServer> StartServerAsync(string database) =>
        TestServer.StartAsync(settings => settings with { Database = database });

    private static async Task<Backup> BackUpDuringASaleAsync(string database, Func<Task> backUp)
    {
        await using var server = await StartServerAsync(database);
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await sale.RoundAsync(0);
        await sale.SubmitAsync(1, LiveSale.FirstRoundAnswer(queryId: 1, value: 7));

        var backingUp = backUp();
        for (var value = 1; value <= MostSubmissions && !backingUp.IsCompleted; value++)
            await sale.SubmitAsync(0, LiveSale.FirstRoundAnswer(queryId: 1, value));

        var endedWhileBusy = backingUp.IsCompleted;
        await backingUp;
        Assert.True(endedWhileBusy, "The backup ended only when the bidder stopped.");
        return new Backup(sale.Id, sale.Tokens[1]);
    }

    private static async Task AssertGoesOnAsync(string database, Backup backup)
    {
        await using var server = await StartServerAsync(database);
        await using var bidder = Connection.To(server.Address, backup.Token);

        await bidder.Bidder.SubmitAsync(new() { Submission = LiveSale.FirstRoundAnswer(queryId: 2, value: 8) });
        await server.CreateAsync(LiveSale.Spec());

        var view = (await bidder.Bidder.GetViewAsync(new())).View;
        Assert.Equal([7, 8], view.OpenRound.Answers.Select(answer => answer.Value));
        Assert.Empty((await server.Client.GetAuctionAsync(backup.AuctionId, default)).Warnings);
    }

    private async Task RunAsync(string command, Postgres postgres = null)
    {
        var environment = new Dictionary<string, string>();
        if (postgres is not null)
        {
            var login = new NpgsqlConnectionStringBuilder(postgres.ConnectionString);
            environment["PGHOST"] = login.Host;
            environment["PGPORT"] = $"{login.Port}";
            environment["PGUSER"] = login.Username;
        }

        using var shell = new Child("sh", ["-c", command], environment, scratch.Path);
        await shell.SucceedsAsync();
    }

    private sealed record Backup(string AuctionId, string Token);
}
