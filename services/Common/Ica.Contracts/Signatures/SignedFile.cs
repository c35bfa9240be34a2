using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace Ica.Contracts.Signatures;

/// <summary>
/// A receipt or final record whose signature holds. signing.proto describes the format. Anybody can sign with a key of
/// their own, so a reader must compare <see cref="Key"/> with the one that the sale published.
/// </summary>
internal sealed record SignedFile(V1.Statement Statement, PublicKey Key)
{
    public const int FormatVersion = 1;

    private const string SignatureLabel = "SIGNATURE";

    private static readonly JsonFormatter Formatter = new(JsonFormatter.Settings.Default.WithIndentation(" "));

    // JSON escapes line breaks, so no user's text can pass for either of these.
    private static ReadOnlySpan<byte> KeyStart => "\n-----BEGIN PUBLIC KEY-----"u8;

    private static ReadOnlySpan<byte> SignatureStart => "\n-----BEGIN SIGNATURE-----"u8;

    /// <summary>The file's text. It is to be saved as UTF-8, exactly as it is.</summary>
    public static string Write(V1.Statement statement, PrivateKey key)
    {
        var json = Formatter.Format(statement).Replace("\r\n", "\n", StringComparison.Ordinal);
        var signedText = $"{json}\n{key.Public.Pem}";
        return signedText + BlockOf(key.Sign(Encoding.UTF8.GetBytes(signedText)));
    }

    /// <exception cref="SignatureException">Any byte is not as it was written.</exception>
    public static SignedFile Verify(string text) => Verify(Encoding.UTF8.GetBytes(text));

    /// <exception cref="SignatureException">Any byte is not as it was written.</exception>
    public static SignedFile Verify(ReadOnlySpan<byte> file)
    {
        if (file.Contains((byte)'\r') || file.StartsWith(Encoding.UTF8.Preamble))
            throw new SignatureException("its line ends or encoding were changed, as by an editor; use the original");

        var keyAt = file.IndexOf(KeyStart) + 1;
        var signatureAt = file.IndexOf(SignatureStart) + 1;
        if (keyAt == 0 || signatureAt <= keyAt)
            throw new SignatureException("it does not end with a public key and a signature");

        var key = PublicKey.Parse(Encoding.UTF8.GetString(file[keyAt..signatureAt]));
        var signature = SignatureIn(Encoding.UTF8.GetString(file[signatureAt..]));
        if (key is null || signature is null || !key.Verifies(file[..signatureAt], signature))
            throw new SignatureException("it was changed after it was signed");

        return new SignedFile(Parse(Encoding.UTF8.GetString(file[..keyAt])), key);
    }

    private static string BlockOf(byte[] signature) => PemEncoding.WriteString(SignatureLabel, signature) + "\n";

    /// <summary>No signature covers its own block, so only one spelling of the block is accepted.</summary>
    private static byte[]? SignatureIn(string block)
    {
        if (!PemEncoding.TryFind(block, out var fields))
            return null;

        var signature = Convert.FromBase64String(block[fields.Base64Data]);
        return block == BlockOf(signature) ? signature : null;
    }

    private static V1.Statement Parse(string json)
    {
        const string Unknown = "it is not a receipt or final record that this release can read";
        try
        {
            var statement = V1.Statement.Parser.ParseJson(json);
            return IsWhole(statement) ? statement : throw new SignatureException(Unknown);
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or InvalidJsonException)
        {
            throw new SignatureException(Unknown);
        }
    }

    private static bool IsWhole(V1.Statement statement) =>
        statement
            is { FormatVersion: FormatVersion, Receipt: { Time: not null, Submission: not null } }
                or { FormatVersion: FormatVersion, FinalRecord: { Time: not null, RevealedSeed: not null } };
}

/// <summary>Says why a signed file proves nothing.</summary>
internal sealed class SignatureException(string reason) : Exception(reason);
