namespace Ica.Files;

/// <summary>
/// Reads a column of amounts as people write them, and never guesses. An amount that fits only one decimal mark
/// settles the mark for its column. One that fits both, with different results, needs the mark to be settled,
/// unless it is money with thousands as they are usually written in that currency.
/// </summary>
internal sealed class Amounts
{
    private readonly Cell[] cells;
    private readonly Dialect dialect;
    private readonly Func<int, string, Exception> error;

    private DecimalMark mark;
    private string markSettledBy = "--decimal";
    private string currency = "";
    private DecimalMark usualMark;

    private Amounts(Cell[] cells, Dialect dialect, Func<int, string, Exception> error)
    {
        this.cells = cells;
        this.dialect = dialect;
        this.error = error;
        mark = dialect.Mark;
    }

    /// <summary>The amount in each cell, or null where it is empty.</summary>
    /// <param name="error">Makes the exception for the cell at a position.</param>
    public static double?[] Read(Cell[] cells, Dialect dialect, bool signed, Func<int, string, Exception> error) =>
        new Amounts(cells, dialect, error).Read(signed);

    private double?[] Read(bool signed)
    {
        var written = new WrittenAmount[cells.Length];
        foreach (var (position, cell) in cells.Index())
        {
            if (cell.IsEmpty)
                continue;

            var amount = WrittenAmount.Of(cell);
            RequireNumberInRange(position, amount, signed);
            SettleCurrency(position, amount);
            SettleMark(position, amount.ShownMark);
            written[position] = amount;
        }

        double?[] values = [.. written.Select(ValueOf)];
        WarnOfRounding(written, values);
        return values;
    }

    private void RequireNumberInRange(int position, WrittenAmount amount, bool signed)
    {
        var value = amount.WithPoint ?? amount.WithComma ?? throw Refusal(position, "is not a number");
        if (value < 0 && !signed)
            throw Refusal(position, "is negative");
        if (Math.Abs(value) > Limits.Amount)
            throw Refusal(position, $"is above the limit of {Limits.Amount:G3}");
    }

    private void SettleCurrency(int position, WrittenAmount amount)
    {
        if (amount.Currency is "" || amount.Currency == currency)
            return;
        if (currency is not "")
            throw Refusal(position, "is in another currency than the amounts before it");

        currency = amount.Currency;
        usualMark = amount.UsualMark;
    }

    private void SettleMark(int position, DecimalMark shown)
    {
        if (shown == DecimalMark.Unspecified || shown == mark)
            return;
        if (mark != DecimalMark.Unspecified)
            throw Refusal(position, $"has a decimal {shown.Spelling()}, but {markSettledBy} says {mark.Spelling()}");

        mark = shown;
        markSettledBy = Require.Quote(cells[position].Text);
    }

    private double? ValueOf(WrittenAmount amount, int position)
    {
        if (mark == DecimalMark.Comma)
            return amount.WithComma;
        if (mark == DecimalMark.Point || !amount.IsAmbiguous)
            return amount.WithPoint;
        if (UsualThousands(amount) is { } whole)
            return whole;

        throw Refusal(
            position,
            $"could be {amount.WithPoint} or {amount.WithComma}; add --decimal point or --decimal comma"
        );
    }

    /// <summary>£125,000 is whole pounds. $1.234 stays in doubt: it may be a unit price, or pesos.</summary>
    private double? UsualThousands(WrittenAmount amount)
    {
        var hasComma = Math.Abs(amount.WithPoint!.Value) > Math.Abs(amount.WithComma!.Value);
        return usualMark switch
        {
            DecimalMark.Point when hasComma => amount.WithPoint,
            DecimalMark.Comma when !hasComma => amount.WithComma,
            _ => null,
        };
    }

    private void WarnOfRounding(WrittenAmount[] written, double?[] values)
    {
        var first = Array.FindIndex(written, amount => amount.IsRounded);
        if (first < 0)
            return;

        var others = written.Count(amount => amount.IsRounded) - 1;
        var alsoRounded = others > 0 ? $"; {others} more are rounded too" : "";
        var doubt = $"has more digits than an amount can carry, and is read as {values[first]:R}{alsoRounded}";
        dialect.Warn(Refusal(first, doubt).Message);
    }

    private Exception Refusal(int position, string reason) =>
        error(position, $"{Require.Quote(cells[position].Text)} {reason}");
}
