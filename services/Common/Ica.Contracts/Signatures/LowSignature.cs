using System.Formats.Asn1;
using System.Globalization;
using System.Numerics;

namespace Ica.Contracts.Signatures;

/// <summary>
/// Anybody can turn the ECDSA signature (r, s) into (r, n - s), which is valid too. Only the lower one is written and
/// accepted, so that nobody without the private key can make a second file that verifies.
/// </summary>
internal static class LowSignature
{
    /// <summary>n, the order of the curve P-256.</summary>
    public static BigInteger Order { get; } =
        BigInteger.Parse("0FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551", NumberStyles.HexNumber);

    /// <param name="signature">A valid one, in DER.</param>
    public static byte[] Of(byte[] signature)
    {
        var pair = new AsnReader(signature, AsnEncodingRules.DER).ReadSequence();
        var r = pair.ReadInteger();
        var s = pair.ReadInteger();

        var writer = new AsnWriter(AsnEncodingRules.DER);
        using (writer.PushSequence())
        {
            writer.WriteInteger(r);
            writer.WriteInteger(BigInteger.Min(s, Order - s));
        }

        return writer.Encode();
    }
}
