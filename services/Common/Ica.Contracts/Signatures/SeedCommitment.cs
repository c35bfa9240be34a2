using System.Security.Cryptography;
using System.Text;

namespace Ica.Contracts.Signatures;

/// <summary>Binds a sale to its seed without telling it.</summary>
internal static class SeedCommitment
{
    public static string Of(V1.RevealedSeed revealed)
    {
        var text = FormattableString.Invariant($"{revealed.Salt}:{revealed.Seed}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }
}
