using Ica.Files;

namespace Ica.Portal.Rounds;

/// <summary>How a typed amount was understood. An empty field has neither a value nor an error.</summary>
internal sealed record AmountReading(double? Value = null, string? Error = null)
{
    /// <summary>The amounts that an ambiguous text could mean.</summary>
    public double[] Meanings { get; private init; } = [];

    public static AmountReading Of(string text, Wording words)
    {
        var tidy = TableFile.Tidy(text);
        if (tidy is "")
            return new AmountReading();

        try
        {
            return new AmountReading(TypedAmount.Parse(tidy, new Dialect(), words));
        }
        catch (InputException refusal)
        {
            return Refused(tidy, refusal);
        }
    }

    private static AmountReading Refused(string text, InputException refusal)
    {
        if (WrittenAmount.Of(new Cell(text)) is not { IsAmbiguous: true, WithPoint: > 0 } written)
            return new AmountReading(Error: RoundText.Sentence(refusal.Reason));

        return new AmountReading(Error: $"{Require.Quote(text)} can be read in two ways. Which do you mean?")
        {
            Meanings = [written.WithPoint.Value, written.WithComma!.Value],
        };
    }
}
