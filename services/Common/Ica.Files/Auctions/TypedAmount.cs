namespace Ica.Files;

/// <summary>An amount that a bidder types is read by the same rules as one in a sheet.</summary>
internal static class TypedAmount
{
    public static double Parse(string text, Dialect dialect, Wording words)
    {
        var cell = new Cell(TableFile.Tidy(text));
        var amounts = Amounts.Read([cell], dialect, signed: false, (_, reason) => Refusal(reason));
        return amounts[0] ?? throw Refusal("is empty");

        InputException Refusal(string reason) => new(words.Value, reason);
    }
}
