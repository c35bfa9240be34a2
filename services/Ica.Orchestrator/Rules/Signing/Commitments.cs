using System.Security.Cryptography;
using Ica.Contracts.Signatures;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>What a signed sale binds itself to in its first event: one key, and its seed.</summary>
/// <param name="SeedSalt">Kept from the bidders until the sale is over.</param>
internal sealed record Commitments(PublicKey Key, string SeedHash, string SeedSalt)
{
    private const int SaltHexDigits = 64;

    public static Commitments Draw(PublicKey key, long seed)
    {
        var salt = RandomNumberGenerator.GetHexString(SaltHexDigits, lowercase: true);
        return new Commitments(key, SeedCommitment.Of(new() { Seed = seed, Salt = salt }), salt);
    }

    /// <summary>Null if the sale is not signed.</summary>
    public static Commitments? In(V1.Created created)
    {
        if (created.PublicKey is "")
            return null;

        var key = PublicKey.Parse(created.PublicKey) ?? throw new InvalidDataException("The public key is malformed.");
        return new Commitments(key, created.SeedCommitment, created.SeedSalt);
    }

    public V1.RevealedSeed Reveal(Sale sale) => new() { Seed = sale.Seed, Salt = SeedSalt };
}
