namespace Ica.Files;

/// <summary>Reads the rows of a sheet that are about offers. Their order does not matter.</summary>
internal sealed class OfferRows
{
    private readonly TableFile table;
    private readonly Catalogue catalogue;
    private readonly Wording words;
    private readonly int? goodColumn;
    private readonly int? bundleColumn;
    private readonly double?[] queryIds;
    private readonly double?[] units;
    private readonly Dictionary<double, Draft> drafts;

    public OfferRows(TableFile table, OpenOffer[] offers, Catalogue catalogue)
    {
        this.table = table;
        this.catalogue = catalogue;
        words = Wording.Of(catalogue);
        goodColumn = table.Column("good");
        bundleColumn = table.Column("bundle");
        queryIds = table.Numbers(table.Column("query"));
        units = table.Numbers(table.Column("units"));
        Values = table.Numbers(table.Column(words.Value));
        drafts = offers.ToDictionary(offer => (double)offer.Id, offer => new Draft(offer));

        table.ForEach(ReadRow);
    }

    /// <summary>The amount in each row of the sheet.</summary>
    public double?[] Values { get; }

    /// <summary>The answered offers that the sheet has no row for.</summary>
    public int[] Omitted => AnsweredBefore(draft => !draft.HasRow);

    /// <summary>The answered offers that the sheet leaves empty.</summary>
    public int[] Cleared => AnsweredBefore(draft => draft.HasRow && draft.IsEmpty);

    public bool Covers(int rowIndex) => DraftOf(rowIndex) is not null || !table.Rows[rowIndex][goodColumn].IsEmpty;

    /// <param name="otherReports">Values that stand in for an empty value cell, as those of other offers do.</param>
    public V1.Answer[] Answers(IEnumerable<Report> otherReports)
    {
        var filled = drafts.Values.Where(draft => !draft.IsEmpty);
        Choice[] choices = [.. filled.Select(draft => InRowOf(draft, () => new Choice(draft, BundleOf(draft))))];

        var valued = choices.Where(choice => choice.Draft.Value is not null);
        var written = valued.Select(choice => new Report(choice.Bundle, choice.Draft.Value!.Value));
        var stated = new StatedValues(otherReports.Concat(written), words);
        return [.. choices.Select(choice => InRowOf(choice.Draft, () => AnswerOf(choice, stated)))];
    }

    private static V1.Answer AnswerOf(Choice choice, StatedValues stated)
    {
        var known = choice.Bundle.IsEmpty ? null : stated.Of(choice.Bundle);
        return choice.Draft.Offer.AnswerWith(choice.Bundle, choice.Draft.Value ?? known);
    }

    private Bundle BundleOf(Draft draft)
    {
        var held = draft.Units.Where(lot => lot.Value > 0).ToArray();
        var marked = Bundle.FromLots([.. held.Select(lot => lot.Key)], [.. held.Select(lot => lot.Value)]);
        if (draft.Named is { } named)
        {
            var agree = marked.IsEmpty || marked.Equals(named);
            Require.That(
                agree,
                "bundle",
                $"differs from the units that you {words.Take} from offer {draft.Offer.Id}; clear one"
            );
            return named;
        }

        Require.That(
            draft.Units.Count > 0,
            "bundle",
            $"offer {draft.Offer.Id} has a {words.Value} but no choice; fill in units, or name the bundle here"
        );
        return marked;
    }

    private void ReadRow(Row row, int index)
    {
        var namesGood = !row[goodColumn].IsEmpty;
        var holdsAnswer = !row[bundleColumn].IsEmpty || Values[index] is not null;
        Require.That(namesGood || units[index] is null, "units", "belong in the row of a good");
        Require.That(
            !(namesGood && holdsAnswer),
            "good",
            $"its row takes only units; a bundle and a {words.Value} go in a row without a good"
        );

        if (DraftOf(index) is not { } draft)
        {
            Require.That(units[index] is null, "query", "must be the number of an open offer");
            return;
        }

        draft.HasRow = true;
        if (!namesGood)
            ReadAnswerRow(draft, row, Values[index]);
        else if (units[index] is { } count)
            ReadUnits(draft, row, count);
    }

    private void ReadAnswerRow(Draft draft, Row row, double? value)
    {
        var goods = row[bundleColumn];
        if (goods.IsEmpty && value is null)
        {
            draft.AnswerRow ??= row;
            return;
        }

        Require.That(draft.Named is null && draft.Value is null, "query", $"offer {draft.Offer.Id} is answered twice");
        draft.AnswerRow = row;
        draft.Named = goods.IsEmpty ? null : draft.Offer.ReadBundle(goods.Text);
        draft.Value = value;
    }

    private void ReadUnits(Draft draft, Row row, double written)
    {
        Require.That(double.IsInteger(written), "units", "must be a whole number");
        var name = row[goodColumn].Text;
        var good = catalogue.PositionOf(name);
        var count = (int)Math.Min(written, int.MaxValue);
        if (count > 0)
            draft.Offer.RequireAvailable(Bundle.FromLots([good], [count]));

        var isNew = draft.Units.TryAdd(good, count);
        Require.That(isNew, "good", $"{Require.Quote(name)} has units twice in offer {draft.Offer.Id}");
    }

    private Draft? DraftOf(int rowIndex) => queryIds[rowIndex] is { } id ? drafts.GetValueOrDefault(id) : null;

    private int[] AnsweredBefore(Func<Draft, bool> condition)
    {
        var answered = drafts.Values.Where(draft => draft.Offer.Choice is not null);
        return [.. answered.Where(condition).Select(draft => draft.Offer.Id)];
    }

    private T InRowOf<T>(Draft draft, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException mistake)
        {
            var place = draft.AnswerRow is { } row ? $"{table.Source}, row {row.Number}" : table.Source;
            throw new InputException(place, mistake.Message);
        }
    }

    private sealed record Choice(Draft Draft, Bundle Bundle);

    /// <summary>What the rows say about one offer.</summary>
    private sealed class Draft(OpenOffer offer)
    {
        public OpenOffer Offer => offer;

        public bool HasRow { get; set; }

        public Row? AnswerRow { get; set; }

        /// <summary>What the bundle cell names.</summary>
        public Bundle? Named { get; set; }

        public double? Value { get; set; }

        /// <summary>The filled cells of the price list, by good. Zeros alone take nothing.</summary>
        public Dictionary<int, int> Units { get; } = [];

        public bool IsEmpty => Named is null && Value is null && Units.Count == 0;
    }
}
