namespace Ica.Files;

internal enum DecimalMark
{
    Unspecified,
    Point,
    Comma,
}

/// <summary>How to read what a file cannot say about itself.</summary>
internal sealed record Dialect(DecimalMark Mark = DecimalMark.Unspecified, string? Encoding = null)
{
    public ColumnChoices Columns { get; init; } = new();

    /// <summary>Whether amounts are values and reserve prices, or costs and ceiling prices.</summary>
    public V1.Direction Direction { get; init; }

    /// <summary>Gets a sentence for each thing that a reader leaves out or doubts.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Gets a sentence for each thing that a reader infers.</summary>
    public Action<string> Note { get; init; } = _ => { };
}
