using System.Text;

namespace Ica.Files;

/// <summary>The one place where bytes become text.</summary>
internal static class TextFile
{
    public const int LargestBytes = 256 << 20;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static byte[] ReadBytes(string path)
    {
        Require.That(
            File.Exists(path),
            path,
            Directory.Exists(path) ? "is a folder, not a file" : "there is no such file"
        );
        Require.AtMost(new FileInfo(path).Length, LargestBytes, path, "bytes");
        using var file = File.OpenRead(path);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }

    public static string Read(string path, string? codePage = null) => Decode(ReadBytes(path), path, codePage);

    /// <summary>Follows a byte-order mark, then tries UTF-16 and UTF-8, and otherwise takes the given code page or, if the text looks Western, Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string source, string? codePage)
    {
        var encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => Named(codePage ?? Western(bytes, source)),
        };
        var text = encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\0', '\x1A');
        Require.That(!text.Contains('\0', StringComparison.Ordinal), source, "is not a text file");
        Require.That(!string.IsNullOrWhiteSpace(text), source, "is empty");
        text = text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

        // A file pasted from a chat or a wiki may still be in its code fence. Line numbers stay as they are.
        return text.StartsWith("```", StringComparison.Ordinal) && text.Contains('\n', StringComparison.Ordinal)
            ? text[text.IndexOf('\n', StringComparison.Ordinal)..].TrimEnd(' ', '\n', '`')
            : text;
    }

    /// <summary>Western text has its accents one or two at a time. A longer run is another script, and the bytes of a UTF-8 accent are a damaged file.</summary>
    private static string Western(ReadOnlySpan<byte> bytes, string source)
    {
        for (var k = 0; k < bytes.Length; k++)
        {
            if (
                bytes[k..]
                is [> 0x7F and not 0xA0, > 0x7F and not 0xA0, > 0x7F and not 0xA0, ..]
                    or [0xC3, >= 0x80 and <= 0xBF, ..]
            )
                throw new InputException(
                    $"{source}, line {1 + bytes[..k].Count((byte)'\n')}",
                    "is neither UTF-8 nor Western text; save it as UTF-8, or name its code page with --encoding"
                );
        }

        return "windows-1252";
    }

    private static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                "--encoding",
                $"{Require.Quote(name)} is not a known encoding, such as windows-1250 or shift_jis"
            );
        }
    }
}
