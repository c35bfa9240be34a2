using Ica.Contracts.Signatures;
using Ica.Hosting;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>The deployment's private keys. The first signs new sales, and the others serve earlier ones.</summary>
internal sealed class KeyRing(Settings settings)
{
    public const string SettingName = "Ica__SigningKey";

    private readonly PrivateKey[] configured = Read(settings.SigningKey);

    /// <summary>Replicas on PostgreSQL share no folder, so none of them makes a key of its own.</summary>
    private readonly OwnKeyFile? ownFile = settings.DataFolder is { } folder ? new(folder) : null;

    public bool CanSignNewSales => configured.Length > 0 || ownFile is not null;

    public PrivateKey ForNewSale() => configured.FirstOrDefault() ?? ownFile!.ReadOrMake();

    public PrivateKey? Find(PublicKey key) =>
        configured.FirstOrDefault(candidate => candidate.Public == key) ?? ownFile?.Find(key);

    /// <param name="setting">PEM text, or the path of a file that holds it.</param>
    private static PrivateKey[] Read(string? setting)
    {
        if (setting is null)
            return [];
        if (setting.Contains("-----BEGIN", StringComparison.Ordinal))
            return PrivateKey.ParseAll(setting, SettingName);

        // The value is not quoted, since it may be a key without its first line.
        Require.That(File.Exists(setting), SettingName, "is neither PEM text nor the path of a file");
        return PrivateKey.ParseAll(File.ReadAllText(setting), SettingName);
    }
}
