namespace Ica.Files;

internal enum DecimalMark
{
    Unspecified,
    Point,
    Comma,
}

/// <summary>How to read what a file cannot say about itself.</summary>
internal sealed record Dialect(DecimalMark Mark = DecimalMark.Unspecified, string? Encoding = null);
