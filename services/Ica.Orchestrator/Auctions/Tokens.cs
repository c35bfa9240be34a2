using System.Security.Cryptography;
using System.Text;

namespace Ica.Orchestrator.Auctions;

/// <summary>Remote bidders' secrets. Only their hashes are stored.</summary>
internal static class Tokens
{
    public const string Prefix = "ica_";

    private const int HexDigits = 48;

    public static string Draw() => Prefix + RandomNumberGenerator.GetHexString(HexDigits, lowercase: true);

    public static byte[] HashOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));
}
