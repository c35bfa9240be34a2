namespace Ica.Files;

/// <summary>
/// Reads a column of amounts as people write them, and never guesses. An amount that fits only one decimal mark
/// settles the mark for its column. One that fits both, with different results, needs the mark to be settled.
/// </summary>
internal sealed class Amounts
{
    private readonly Cell[] cells;
    private readonly Func<int, string, Exception> error;

    private DecimalMark mark;
    private string markSettledBy = "--decimal";
    private string currency = "";

    private Amounts(Cell[] cells, DecimalMark mark, Func<int, string, Exception> error)
    {
        this.cells = cells;
        this.mark = mark;
        this.error = error;
    }

    /// <summary>The amount in each cell, or null where it is empty.</summary>
    /// <param name="error">Makes the exception for the cell at a position.</param>
    public static double?[] Read(Cell[] cells, DecimalMark mark, bool signed, Func<int, string, Exception> error) =>
        new Amounts(cells, mark, error).Read(signed);

    private double?[] Read(bool signed)
    {
        var written = new WrittenAmount[cells.Length];
        foreach (var (position, cell) in cells.Index())
        {
            if (cell.IsEmpty)
                continue;

            var amount = WrittenAmount.Of(cell);
            RequireNumberInRange(position, amount, signed);
            SettleCurrency(position, amount.Currency);
            SettleMark(position, amount.ShownMark);
            written[position] = amount;
        }

        return [.. written.Select(ValueOf)];
    }

    private void RequireNumberInRange(int position, WrittenAmount amount, bool signed)
    {
        var value = amount.WithPoint ?? amount.WithComma ?? throw Refusal(position, "is not a number");
        if (value < 0 && !signed)
            throw Refusal(position, "is negative");
        if (Math.Abs(value) > Limits.Amount)
            throw Refusal(position, $"is above the limit of {Limits.Amount:G3}");
    }

    private void SettleCurrency(int position, string shown)
    {
        if (shown is "" || shown == currency)
            return;
        if (currency is not "")
            throw Refusal(position, "is in another currency than the amounts before it");

        currency = shown;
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
        if (mark == DecimalMark.Point || amount.WithPoint == amount.WithComma)
            return amount.WithPoint;

        throw Refusal(
            position,
            $"could be {amount.WithPoint} or {amount.WithComma}; add --decimal point or --decimal comma"
        );
    }

    private Exception Refusal(int position, string reason) =>
        error(position, $"{Require.Quote(cells[position].Text)} {reason}");
}
