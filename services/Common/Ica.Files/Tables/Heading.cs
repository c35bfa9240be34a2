namespace Ica.Files;

/// <summary>A column that a reader looks for, and what people call it.</summary>
/// <param name="Name">What messages and --column call it.</param>
/// <param name="Tiers">Its spellings, with '|' between them. A column of an earlier tier wins.</param>
internal sealed record Heading(string Name, params string[] Tiers)
{
    private readonly HashSet<string>[] keys = [.. Tiers.Select(KeysOf)];

    /// <summary>A remark such as "(millions)" changes what numbers mean, so it keeps a column from matching.</summary>
    public bool HoldsNumbers { get; init; }

    /// <summary>A column of the product's own files, such as "bundle|good".</summary>
    public static Heading Spelt(string spellings) => new(spellings.Split('|')[0], spellings) { HoldsNumbers = true };

    /// <summary>How far a column's title is from the plainest spelling. Null if it is another column.</summary>
    public (int Tier, int Liberties)? Match(Title title)
    {
        string[] readings = HoldsNumbers ? [title.Whole, title.Essence] : [title.Whole, title.Essence, title.Stem];
        foreach (var (tier, accepted) in keys.Index())
        {
            var liberties = Array.FindIndex(readings, accepted.Contains);
            if (liberties >= 0)
                return (tier, liberties);
        }

        return null;
    }

    public bool MatchesButForRemark(Title title) =>
        Match(title) is null && keys.Any(accepted => accepted.Contains(title.Stem));

    private static HashSet<string> KeysOf(string tier) => [.. tier.Split('|').Select(name => Title.Of(name).Whole)];
}
