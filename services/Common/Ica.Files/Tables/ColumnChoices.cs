namespace Ica.Files;

/// <summary>What the user says with --column: which column holds what, and which to ignore.</summary>
internal sealed class ColumnChoices
{
    public const string Flag = "--column";

    private const string Ignore = "ignore";

    private static readonly string[] Roles = [.. Vocabulary.Roles, .. PurchaseVocabulary.Roles];

    private readonly Dictionary<string, string> titles = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> ignored = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="choices">Each as "value=Offer". "value=" says that there is no such column.</param>
    public ColumnChoices(params string[] choices)
    {
        string[] roles = [.. Roles, Ignore];
        foreach (var choice in choices)
        {
            if (choice.Split('=', 2, StringSplitOptions.TrimEntries) is not [var role, var title])
                throw new InputException(Flag, $"{Require.Quote(choice)} must be written as in value=Offer");

            var isRole = roles.Contains(role, StringComparer.OrdinalIgnoreCase);
            Require.That(isRole, Flag, $"{Require.Quote(role)} must be one of {string.Join(", ", roles)}");

            if (role.Equals(Ignore, StringComparison.OrdinalIgnoreCase))
                ignored.Add(TableFile.Tidy(title));
            else if (!titles.TryAdd(role, TableFile.Tidy(title)))
                throw new InputException(Flag, $"names the {role} column twice");
        }
    }

    /// <summary>Null if the user left it open, and empty if the table has no such column.</summary>
    public string? TitleOf(Heading heading) => titles.GetValueOrDefault(heading.Name);

    public bool Ignores(string title) => ignored.Contains(title);

    /// <summary>How to say which column it is, for the end of a message.</summary>
    public static string Remedy(Heading heading) =>
        Roles.Contains(heading.Name)
            ? $"call it {heading.Name}, or give {Flag} {heading.Name}=TITLE"
            : $"call it {heading.Name}";
}
