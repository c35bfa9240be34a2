namespace Ica.Files;

/// <summary>Tells a catalogue's rows of totals from goods with names such as Somme.</summary>
internal static class CatalogueTotals
{
    public static void LeaveOut(TableFile table, int nameColumn)
    {
        var sums = new Sums(table.Rows, row => row[nameColumn].IsEmpty || Sums.HasLabel(row[nameColumn].Text));
        var totals = sums.Suspects.Where(IsTotal);
        table.LeaveOut([.. totals.Select(index => table.Rows[index])], "totals");

        bool IsTotal(int index)
        {
            var row = table.Rows[index];
            var name = row[nameColumn].Text;
            if (name is "" && row.Cells.Any(cell => Sums.HasLabel(cell.Text)))
                return true;

            int[] numbers = [.. table.Header.Columns.Where(column => Sums.AmountIn(row[column]) > 0)];
            var sumCount = numbers.Count(column => sums.AddsUp(index, column));
            var isPlainLabel = Title.Of(name).Whole is "total" or "totals" or "subtotal" or "grandtotal" or "sum";
            if (isPlainLabel && numbers.Length > 0 && sumCount == 0)
                throw table.Error(row, $"name: {Require.Quote(name)} looks like a row of totals; remove it");

            // A good that equals the one before it adds up by chance.
            var hasTerms =
                sums.SectionLength(index) != 1
                || name is ""
                || name.Contains("subtotal", StringComparison.OrdinalIgnoreCase);
            if (isPlainLabel || (hasTerms && sumCount > 0 && sumCount == numbers.Length))
                return true;

            if (name is not "" && (sumCount > 0 || Sums.IsLabel(name)))
                table.Warn(row, $"{Require.Quote(name)} is read as a good; remove it if it is a row of totals");
            return false;
        }
    }
}
