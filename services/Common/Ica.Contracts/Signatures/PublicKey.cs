using System.Security.Cryptography;

namespace Ica.Contracts.Signatures;

/// <summary>The public half of an ECDSA key on the curve P-256. Equal keys have equal PEM text.</summary>
internal sealed record PublicKey
{
    private PublicKey(ECDsa key)
    {
        Pem = key.ExportSubjectPublicKeyInfoPem() + "\n";
        Fingerprint = Convert.ToHexStringLower(SHA256.HashData(key.ExportSubjectPublicKeyInfo()));
    }

    public string Pem { get; }

    public string Fingerprint { get; }

    /// <summary>Null if the key is on another curve.</summary>
    public static PublicKey? Of(ECDsa key)
    {
        var curve = key.ExportParameters(includePrivateParameters: false).Curve;
        var isP256 = curve.IsNamed && curve.Oid.Value == ECCurve.NamedCurves.nistP256.Oid.Value;
        return isP256 ? new PublicKey(key) : null;
    }

    /// <summary>Null unless the text holds exactly one such key.</summary>
    public static PublicKey? Parse(string pem)
    {
        using var key = ECDsa.Create();
        try
        {
            key.ImportFromPem(pem);
            return Of(key);
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException or NotSupportedException)
        {
            return null;
        }
    }

    public bool Verifies(ReadOnlySpan<byte> data, byte[] signature)
    {
        using var key = ECDsa.Create();
        key.ImportFromPem(Pem);
        var isValid = key.VerifyData(data, signature, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);
        return isValid && LowSignature.Of(signature).SequenceEqual(signature);
    }
}
