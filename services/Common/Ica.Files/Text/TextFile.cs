using System.Text;
using System.Text.Unicode;

namespace Ica.Files;

/// <summary>The one place where bytes become text.</summary>
internal static class TextFile
{
    public const int LargestBytes = 256 << 20;

    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\x1A';
    private const string CodeFence = "```";

    private const string WesternCodePage = "windows-1252";
    private const byte WesternNoBreakSpace = 0xA0;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static byte[] ReadBytes(string path)
    {
        if (!File.Exists(path))
        {
            var reason = Directory.Exists(path) ? "is a folder, not a file" : "there is no such file";
            throw new InputException(path, reason);
        }

        Require.AtMost(new FileInfo(path).Length, LargestBytes, path, "bytes");

        using var file = File.OpenRead(path);
        using var copy = new MemoryStream();
        file.CopyTo(copy);
        return copy.ToArray();
    }

    public static string Read(string path, string? codePage = null) => Decode(ReadBytes(path), path, codePage);

    /// <summary>Text with "\n" for every line end.</summary>
    /// <param name="codePage">For bytes that are not Unicode. Without it, they must look like Western text.</param>
    public static string Decode(ReadOnlySpan<byte> bytes, string source, string? codePage)
    {
        var encoding = UnicodeEncodingOf(bytes) ?? EncodingNamed(codePage ?? AssumeWestern(bytes, source));
        var text = encoding.GetString(bytes).TrimStart(ByteOrderMark).TrimEnd('\0', DosEndOfFile);

        Require.That(!text.Contains('\0', StringComparison.Ordinal), source, "is not a text file");
        Require.That(!string.IsNullOrWhiteSpace(text), source, "is empty");

        return WithoutCodeFence(WithUnixLineEnds(text));
    }

    /// <summary>Splits text at white space of any kind.</summary>
    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Follows a byte-order mark. Without one, a zero in the first two bytes shows UTF-16.</summary>
    private static Encoding? UnicodeEncodingOf(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => null,
        };

    /// <summary>The Western code page, unless the bytes show another script or a damaged UTF-8 file.</summary>
    private static string AssumeWestern(ReadOnlySpan<byte> bytes, string source)
    {
        for (var offset = 0; offset < bytes.Length; offset++)
        {
            var rest = bytes[offset..];
            if (!StartsWithOtherScript(rest) && !StartsWithUtf8Accent(rest))
                continue;

            var line = 1 + bytes[..offset].Count((byte)'\n');
            throw new InputException(
                $"{source}, line {line}",
                "is neither UTF-8 nor Western text; save it as UTF-8, or name its code page with --encoding"
            );
        }

        return WesternCodePage;
    }

    /// <summary>Western text has its accents one or two at a time.</summary>
    private static bool StartsWithOtherScript(ReadOnlySpan<byte> bytes) =>
        bytes is [var first, var second, var third, ..] && IsAccent(first) && IsAccent(second) && IsAccent(third);

    private static bool IsAccent(byte code) => !Ascii.IsValid(code) && code != WesternNoBreakSpace;

    private static bool StartsWithUtf8Accent(ReadOnlySpan<byte> bytes) => bytes is [0xC3, >= 0x80 and <= 0xBF, ..];

    private static Encoding EncodingNamed(string name)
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

    private static string WithUnixLineEnds(string text) =>
        text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

    /// <summary>A file pasted from a chat or a wiki may still be in its fence. Line numbers stay as they are.</summary>
    private static string WithoutCodeFence(string text)
    {
        var firstLineEnd = text.IndexOf('\n', StringComparison.Ordinal);
        var isFenced = text.StartsWith(CodeFence, StringComparison.Ordinal) && firstLineEnd >= 0;
        return isFenced ? text[firstLineEnd..].TrimEnd(' ', '\n', '`') : text;
    }
}
