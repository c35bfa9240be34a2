using System.Security.Cryptography;
using Ica.Core;

namespace Ica.Contracts.Signatures;

/// <summary>An ECDSA key on the curve P-256. Any number of threads may sign with it.</summary>
internal sealed class PrivateKey
{
    private readonly ECParameters parameters;

    private PrivateKey(ECParameters parameters, PublicKey publicKey)
    {
        this.parameters = parameters;
        Public = publicKey;
    }

    public PublicKey Public { get; }

    /// <summary>A random key, as PEM.</summary>
    public static string Draw()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return key.ExportPkcs8PrivateKeyPem() + "\n";
    }

    /// <summary>The keys of a PEM text, in order. There must be at least one. No error quotes the text.</summary>
    public static PrivateKey[] ParseAll(string pem, string source)
    {
        var keys = new List<PrivateKey>();
        var rest = pem.AsSpan();
        while (PemEncoding.TryFind(rest, out var block))
        {
            // `openssl ecparam -genkey` writes the curve's name in a block of its own.
            if (rest[block.Label] is not "EC PARAMETERS")
                keys.Add(Parse(rest[block.Location]) ?? throw Unusable(source));
            rest = rest[block.Location.End..];
        }

        return keys.Count > 0 ? [.. keys] : throw Unusable(source);
    }

    public byte[] Sign(ReadOnlySpan<byte> data)
    {
        using var key = ECDsa.Create(parameters);
        return LowSignature.Of(key.SignData(data, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence));
    }

    private static PrivateKey? Parse(ReadOnlySpan<char> block)
    {
        using var key = ECDsa.Create();
        try
        {
            key.ImportFromPem(block);
            var parameters = key.ExportParameters(includePrivateParameters: true);
            return PublicKey.Of(key) is { } publicKey ? new PrivateKey(parameters, publicKey) : null;
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException or NotSupportedException)
        {
            return null;
        }
    }

    private static InputException Unusable(string source) =>
        new(
            source,
            "must hold private keys on the curve P-256, as PEM without a password; "
                + "make one with `openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256`"
        );
}
