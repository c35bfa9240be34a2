using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Ica.Hosting;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Portal.Safety;

/// <summary>
/// The keys that seal cookies and forms. They come from Ica__PortalKey, so that all replicas share them. Without it,
/// a server on SQLite keeps its own beside the database, and any other draws one that lasts until it stops.
/// </summary>
internal static class CookieKeys
{
    private const string OwnKeysFolder = "portal-keys";
    private const int DrawnKeyDigits = 64;

    public static void Register(IServiceCollection services, Settings settings)
    {
        var isAlone = settings.OrchestratorAddress is not null;
        var isPublic = !IPAddress.IsLoopback(IPAddress.Parse(settings.Host));
        var lacksKey = isAlone && isPublic && settings.PortalKey is null;
        Require.That(!lacksKey, "Ica__PortalKey", "is required to listen beyond loopback; give all replicas the same");

        var protection = services.AddDataProtection().SetApplicationName("ica");
        if (settings is { PortalKey: null, DataFolder: { } folder } && !isAlone)
        {
            protection.PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(folder, OwnKeysFolder)));
            return;
        }

        var key = new DerivedKey(settings.PortalKey ?? RandomNumberGenerator.GetHexString(DrawnKeyDigits));
        protection.DisableAutomaticKeyGeneration();
        services.Configure<KeyManagementOptions>(options => options.XmlRepository = key);
    }

    /// <summary>One key that follows from a secret, in the form in which ASP.NET Core stores its keys.</summary>
    private sealed class DerivedKey(string secret) : IXmlRepository
    {
        private const int MasterKeyBytes = 64;

        private static readonly Guid Id = new("6f1d1c0e-5b0a-4c57-9d53-1ca000000001");
        private static readonly DateTimeOffset Never = DateTimeOffset.MaxValue.AddYears(-1);

        public IReadOnlyCollection<XElement> GetAllElements()
        {
            var masterKey = HKDF.DeriveKey(HashAlgorithmName.SHA512, Encoding.UTF8.GetBytes(secret), MasterKeyBytes);
            var descriptor = new AuthenticatedEncryptorDescriptor(new(), new Secret(masterKey)).ExportToXml();
            var reader = new XAttribute("deserializerType", descriptor.DeserializerType.AssemblyQualifiedName!);
            var key = new XElement(
                "key",
                new XAttribute("id", Id),
                new XAttribute("version", 1),
                new XElement("creationDate", DateTimeOffset.UnixEpoch),
                new XElement("activationDate", DateTimeOffset.UnixEpoch),
                new XElement("expirationDate", Never),
                new XElement("descriptor", reader, descriptor.SerializedDescriptorElement)
            );
            return [key];
        }

        public void StoreElement(XElement element, string friendlyName) =>
            throw new NotSupportedException("The key follows from Ica__PortalKey, and no other is made.");
    }
}
