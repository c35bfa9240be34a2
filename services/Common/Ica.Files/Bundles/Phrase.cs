namespace Ica.Files;

/// <summary>Some units of the good with a name.</summary>
internal readonly record struct NamedLot(string Name, int Count);

/// <summary>Text that ends at a comma, a quote or a count. It may name one good or several.</summary>
/// <param name="IsQuoted">Whether the text is one name for certain.</param>
/// <param name="CountLeads">Whether the count stands before the text, and so belongs to its first name.</param>
internal readonly record struct Phrase(string Text, bool IsQuoted = false, int Count = 1, bool CountLeads = false)
{
    /// <summary>Whether its bundle is a list, which shows where the names end.</summary>
    public bool IsListed { get; init; }

    public string[] Words => Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public NamedLot Lot => new(Text, Count);

    /// <summary>A phrase for each part. The count goes to the part that it stands beside.</summary>
    public IEnumerable<Phrase> SplitInto(IReadOnlyList<string> parts)
    {
        var counted = CountLeads ? 0 : parts.Count - 1;
        foreach (var (index, part) in parts.Index())
            yield return this with
            {
                Text = part,
                Count = index == counted ? Count : 1,
            };
    }
}
