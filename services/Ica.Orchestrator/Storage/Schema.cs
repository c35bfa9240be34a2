using System.Data.Common;
using Dapper;

namespace Ica.Orchestrator.Storage;

/// <summary>The numbered scripts in Migrations. A database's version is how many of them it has run.</summary>
internal static class Schema
{
    /// <summary>Runs the scripts that the database lacks, and returns its new version.</summary>
    /// <param name="dialect">As in the scripts' names, such as "sqlite" in 001.sqlite.sql.</param>
    public static async Task<int> UpgradeAsync(DbConnection connection, string dialect)
    {
        var scripts = ScriptNames(dialect);
        var version = await ReadVersionAsync(connection);
        Require.That(
            version <= scripts.Length,
            Database.SettingName,
            $"the database has schema version {version}, and this program knows only up to {scripts.Length}; "
                + "run a newer release"
        );

        foreach (var script in scripts[version..])
        {
            await connection.ExecuteAsync(await ReadScriptAsync(script));
            version++;
            await connection.ExecuteAsync("INSERT INTO migrations VALUES (@version)", new { version });
        }

        return version;
    }

    private static async Task<int> ReadVersionAsync(DbConnection connection)
    {
        await connection.ExecuteAsync("CREATE TABLE IF NOT EXISTS migrations (version INTEGER PRIMARY KEY)");
        return await connection.ExecuteScalarAsync<int>("SELECT COALESCE(MAX(version), 0) FROM migrations");
    }

    private static string[] ScriptNames(string dialect)
    {
        var resources = typeof(Schema).Assembly.GetManifestResourceNames();
        var scripts = resources.Where(name => name.EndsWith($".{dialect}.sql", StringComparison.Ordinal));
        return [.. scripts.Order(StringComparer.Ordinal)];
    }

    private static async Task<string> ReadScriptAsync(string name)
    {
        using var reader = new StreamReader(typeof(Schema).Assembly.GetManifestResourceStream(name)!);
        return await reader.ReadToEndAsync();
    }
}
