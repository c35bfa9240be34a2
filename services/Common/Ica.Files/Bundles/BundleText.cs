using System.Buffers;

namespace Ica.Files;

/// <summary>Bundles as text: names with optional counts, such as "North Sea:2, South".</summary>
internal static class BundleText
{
    /// <summary>The word for the empty bundle, unless a good has that name.</summary>
    private const string Nothing = "nothing";

    private static readonly SearchValues<char> SymbolsThatNeedQuotes = SearchValues.Create(",;:\"“”");

    public static string Format(Bundle bundle, Catalogue catalogue)
    {
        if (bundle.IsEmpty && catalogue.Find(Nothing) is null)
            return Nothing;

        var lots = bundle.Lots.Select(lot => FormatLot(catalogue.Goods[lot.Good].Name, lot.Count));
        return string.Join(", ", lots);
    }

    /// <summary>As a page shows a bundle, such as "North Sea × 2, South". It is not meant to be read back.</summary>
    public static string Display(Bundle bundle, Catalogue catalogue)
    {
        var lots = bundle.Lots.Select(lot => DisplayLot(catalogue.Goods[lot.Good].Name, lot.Count));
        return bundle.IsEmpty ? Nothing : string.Join(", ", lots);

        static string DisplayLot(string name, int count) => count == 1 ? name : $"{name} × {count}";
    }

    /// <summary>The bundle as JSON has it: good name to count.</summary>
    public static Dictionary<string, int> Counts(Bundle bundle, Catalogue catalogue) =>
        bundle.Lots.ToDictionary(lot => catalogue.Goods[lot.Good].Name, lot => lot.Count);

    public static Bundle Parse(string text, Catalogue catalogue) =>
        ToBundle(LotReader.For(catalogue).Read(text), catalogue);

    /// <summary>The lots of one bundle. Its ranges are expanded no further than the limit.</summary>
    public static T[] WithinLimit<T>(IEnumerable<T> lots)
    {
        T[] taken = [.. lots.Take(Limits.Goods + 1)];
        Require.AtMost(taken.Length, Limits.Goods, "bundle", "goods");
        return taken;
    }

    /// <param name="supplyHint">What to add to the error for a count above the supply.</param>
    public static Bundle ToBundle(IEnumerable<NamedLot> lots, Catalogue catalogue, string supplyHint = "")
    {
        var counts = new Dictionary<int, int>();
        foreach (var (name, count) in lots)
        {
            var good = catalogue.PositionOf(name);
            if (!counts.TryAdd(good, count))
                throw new InputException("bundle", $"names {Require.Quote(name)} twice; write a count, as in North:2");

            var supply = catalogue.Units[good];
            Require.That(
                count <= supply,
                "bundle",
                $"asks for {count} units of {Require.Quote(name)}, but the supply is {supply}{supplyHint}"
            );
        }

        var held = counts.Where(lot => lot.Value > 0).ToArray();
        return Bundle.FromLots([.. held.Select(lot => lot.Key)], [.. held.Select(lot => lot.Value)]);
    }

    private static string FormatLot(string name, int count)
    {
        var written = name.AsSpan().ContainsAny(SymbolsThatNeedQuotes) ? InQuotes(name) : name;
        return count > 1 ? $"{written}:{count}" : written;
    }

    public static string InQuotes(string name)
    {
        var escaped = name.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }
}
