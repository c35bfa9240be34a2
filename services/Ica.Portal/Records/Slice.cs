namespace Ica.Portal.Records;

/// <summary>The part of a long list that one page shows.</summary>
/// <param name="Start">The position of its first entry, from 0.</param>
internal sealed record Slice(int Start, int Total)
{
    private const int Size = 100;

    public int End => Math.Min(Start + Size, Total);

    public int? Previous => Start > 0 ? Math.Max(0, Start - Size) : null;

    public int? Next => End < Total ? End : null;

    /// <summary>A start outside the list gives its beginning.</summary>
    public static Slice From(int start, int total) => new(start > 0 && start < total ? start : 0, total);

    public IEnumerable<T> Of<T>(IEnumerable<T> all) => all.Take(Start..End);
}
