using System.Globalization;
using Ica.Files;

namespace Ica.Portal.Rounds;

/// <summary>Bundles and amounts as the text of a form's fields.</summary>
internal static class FormText
{
    /// <summary>Each good's position and units, as in "0:2 7:1". bundles.js reads and writes the same.</summary>
    public static string Pack(Bundle bundle) => string.Join(' ', bundle.Lots.Select(lot => $"{lot.Good}:{lot.Count}"));

    public static Bundle Unpack(string? packed, Catalogue catalogue)
    {
        var bundle = new V1.Bundle();
        foreach (var lot in (packed ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lot.Split(':') is not [var good, var count])
                throw new InvalidDataException("A lot of the form lacks its good or its units.");

            bundle.Goods.Add(Number(good));
            bundle.Counts.Add(Number(count));
        }

        return bundle.ToCore(catalogue);
    }

    public static int Number(string? text) =>
        int.TryParse(text, out var number) ? number : throw new InvalidDataException("The form lacks a number.");

    /// <summary>With all its digits, and so that it can be read in only one way.</summary>
    public static string Amount(double amount)
    {
        var exact = decimal.Parse($"{amount:R}", NumberStyles.Float);
        var text = OfferText.Amount(exact);
        var looksLikeThousands = WrittenAmount.Of(new Cell(text)).IsAmbiguous;
        return looksLikeThousands ? $"{text}0" : text;
    }
}
