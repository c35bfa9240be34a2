using System.Security.Cryptography;
using Ica.Contracts.Signatures;
using Ica.Files;

namespace Ica.Cli.Commands;

/// <summary>The option that names the key which a sale published. Without it, a forger could bring its own.</summary>
internal sealed class ExpectedKey(LeafCommand command)
{
    public const string Advice = "Compare that key with the one that the sale published, or give --public-key.";

    private const string Name = "--public-key";

    private readonly Func<string?> given = command.Option<string>(
        Name,
        "The key that the sale published, as a PEM file or a fingerprint. Anything that it did not sign fails.",
        "KEY"
    );

    public bool IsGiven => given() is not null;

    /// <exception cref="SignatureException">Another key is expected.</exception>
    public void Check(PublicKey signer)
    {
        if (given() is { } expected && FingerprintOf(expected) != signer.Fingerprint)
            throw new SignatureException($"it is signed with key {signer.Fingerprint}, which is not the expected one");
    }

    private static string FingerprintOf(string fileOrFingerprint)
    {
        var text = fileOrFingerprint.Trim();
        var isFingerprint = text.Length == 2 * SHA256.HashSizeInBytes && text.All(char.IsAsciiHexDigit);
        if (isFingerprint)
            return text.ToLowerInvariant();

        Require.That(File.Exists(text), Name, "is neither a file nor a fingerprint of 64 hexadecimal digits");
        return PublicKey.Parse(TextFile.Read(text))?.Fingerprint
            ?? throw new InputException(Name, $"{text} does not hold one PEM public key on the curve P-256");
    }
}
