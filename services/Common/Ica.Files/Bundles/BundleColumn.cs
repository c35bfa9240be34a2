using System.Buffers;

namespace Ica.Files;

/// <summary>The bundles in a table's column. The whole column decides what a cell means.</summary>
internal sealed class BundleColumn(TableFile table, int? column)
{
    private static readonly SearchValues<char> Punctuation = SearchValues.Create(",;[{+|&");

    private readonly Cell[] cells = [.. table.Rows.Select(row => row[column])];
    private readonly string[] texts = [.. table.Rows.Select(row => row[column].Text)];
    private readonly Doubts doubts = new();
    private readonly long mostLots = Limits.ListedNumbers + table.Rows.Sum(row => (long)row[column].Text.Length);

    /// <summary>The lots in each row.</summary>
    /// <param name="catalogue">Without it, the goods are inferred.</param>
    public NamedLot[][] Read(Catalogue? catalogue)
    {
        var lots = catalogue is null ? Infer() : ReadKnown(catalogue);
        foreach (var doubt in doubts.Sentences)
            table.Dialect.Warn($"{table.Source}: {doubt}");

        if (catalogue is null)
            NoteGoods(lots);
        return lots;
    }

    private NamedLot[][] ReadKnown(Catalogue catalogue)
    {
        var bits = BitStrings.Find(texts);
        var hasBitPerGood = bits?.All(digits => digits.Length == catalogue.Count) ?? false;
        if (hasBitPerGood && texts.Any(text => catalogue.Find(text) is null))
        {
            table.Dialect.Note(
                $"{table.Source}: each bundle is read as a 0 or 1 for each good, in the catalogue's order"
            );
            return EachRow(row => BitStrings.Lots(bits![row], position => catalogue.Goods[position].Name));
        }

        var reader = LotReader.For(catalogue);
        return EachRow(ReadRow);

        NamedLot[] ReadRow(int row)
        {
            if (cells[row].Lines is { } lines && lines.All(line => catalogue.Find(line) is not null))
                return [.. lines.Select(name => new NamedLot(name, 1))];

            var lots = reader.Read(texts[row]);
            var hidesName = catalogue.Find(texts[row]) is not null && lots is not [{ Count: 1 }];
            if (hidesName)
                doubts.Add(texts[row], "is read as a list of goods; for the good of that name, put it in quotes");
            return lots;
        }
    }

    private NamedLot[][] Infer()
    {
        if (BitStrings.Find(texts) is { } bits)
        {
            if (BitStrings.AreClear(bits, texts))
            {
                doubts.Add(texts[0], $"is read as a 0 or 1 for each good, counted from 0; {Doubts.IfOneGood}");
                return EachRow(row => BitStrings.Lots(bits[row], position => position.ToString()));
            }

            const string Doubt = "the bundles could be numbers of goods, or a 0 or 1 for each good; give --catalogue";
            Require.That(!BitStrings.AreDoubtful(bits), table.Source, Doubt);
        }

        var bundles = ReadPhrases();
        bundles = Refine(bundles, new JoinedNames(bundles, doubts).Split);
        bundles = Refine(bundles, new SpacedNames(bundles, doubts).Split);
        bundles = Refine(bundles, new RangedNames(bundles, doubts).Expand);
        bundles = Refine(bundles, new NameVariants(bundles, doubts).Unify);

        var check = new NameCheck(bundles, doubts);
        return table.Each((_, row) => check.Lots(bundles[row]));
    }

    private Phrase[][] ReadPhrases()
    {
        var bundles = table.Each((_, row) => Notation.Phrases(WithLinesJoined(cells[row])));
        var telling = Array.FindIndex(bundles, CountsOneNameTwice);
        if (telling < 0)
            return bundles;

        // The numbers in "Hall (1), Hall (2)" are no counts, so they are none in other rows either.
        doubts.Add(texts[telling], "is read with its numbers as parts of names; write a count as in North:2");
        return table.Each((_, row) => Notation.PlainPhrases(texts[row]) ?? bundles[row]);
    }

    private static bool CountsOneNameTwice(Phrase[] bundle)
    {
        var lots = bundle.Select(phrase => phrase.Lot).Distinct();
        return lots.CountBy(lot => lot.Name).Any(name => name.Value > 1);
    }

    /// <summary>A line break separates goods, unless commas do and the line merely wraps.</summary>
    private static string WithLinesJoined(Cell cell)
    {
        var isPunctuated = cell.Text.AsSpan().ContainsAny(Punctuation);
        return cell.Lines is null || isPunctuated ? cell.Text : string.Join(" | ", cell.Lines);
    }

    private Phrase[][] Refine(Phrase[][] bundles, Func<Phrase, IEnumerable<Phrase>> step) =>
        EachRow(row =>
            BundleText.WithinLimit(bundles[row].SelectMany(phrase => phrase.IsQuoted ? [phrase] : step(phrase)))
        );

    /// <summary>Reads each row. Ranges let a small file name very many lots, so their total is bounded.</summary>
    private T[][] EachRow<T>(Func<int, T[]> read)
    {
        long total = 0;
        return table.Each(ReadRow);

        T[] ReadRow(Row _, int row)
        {
            var lots = read(row);
            total += lots.Length;
            Require.AtMost(total, mostLots, "bundle", "goods in all bundles");
            return lots;
        }
    }

    private void NoteGoods(NamedLot[][] lots)
    {
        var allNames = lots.SelectMany(row => row).Select(lot => lot.Name);
        string[] names = [.. allNames.Distinct(StringComparer.OrdinalIgnoreCase)];
        if (names.Length == 0)
            return;

        var named = Listing.Of(names.Select(Require.Quote));
        table.Dialect.Note($"{table.Source}: without --catalogue, the goods are one unit each of {named}");
    }
}
