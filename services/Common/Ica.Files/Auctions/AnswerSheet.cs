namespace Ica.Files;

/// <summary>What a filled sheet says.</summary>
/// <param name="Submission">Its amounts, and the withdrawals of what it takes back.</param>
/// <param name="Cleared">The bundles that it lists without an amount.</param>
/// <param name="IsBlank">It holds no amount and no choice.</param>
internal sealed record SheetImport(V1.Submission Submission, IReadOnlyList<Bundle> Cleared, bool IsBlank)
{
    /// <summary>The offers whose answers stand, although it has no row for them.</summary>
    public IReadOnlyList<int> OmittedOffers { get; init; } = [];
}

/// <summary>A bidder's open queries as a sheet to fill in. A row without a query is the bidder's own bid.</summary>
internal static class AnswerSheet
{
    // A sheet asks either for the value of bundles, or for the units of each good that are demanded at given prices.
    private const string SubjectColumn = "bundle|good";

    public static void Write(string path, V1.BidderView view)
    {
        var (headers, rows, preamble) = ContentOf(view);
        Spreadsheet.Write(path, headers, rows, preamble);
    }

    public static SheetContent ContentOf(V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        if (view.OpenRound.Queries is [{ Prices: not null } demandQuery])
            return DemandSheet(view, catalogue, demandQuery);

        return HasOffers(view.OpenRound)
            ? new OfferSheetWriter(view, catalogue).Content()
            : ValueSheet(view, catalogue);
    }

    public static SheetImport Read(string path, Dialect dialect, V1.BidderView view, bool replacesAll) =>
        Read(TextFile.ReadBytes(path), path, dialect, view, replacesAll);

    /// <summary>An empty cell withdraws this round's amount on its bundle.</summary>
    /// <param name="replacesAll">So does a missing row. Otherwise a sheet may be one part of the bidder's word.</param>
    public static SheetImport Read(byte[] bytes, string source, Dialect dialect, V1.BidderView view, bool replacesAll)
    {
        var round = view.OpenRound;
        var valueColumn = Wording.Of(view.Direction).Value;
        string[] columns = HasOffers(round) ? ["bundle", valueColumn] : [SubjectColumn, ValueOrUnits(valueColumn)];
        var layout = new TableLayout([.. columns.Select(Heading.Spelt)], Optional: []);
        var table = TableFile.Read(bytes, source, dialect, layout);
        RequireBidderAndRound(table, view.Bidder, round.Round);

        var catalogue = view.Catalogue.ToCore();
        var import = HasOffers(round)
            ? ReadWithOffers(table, view, catalogue, replacesAll)
            : ReadWithoutOffers(table, view, catalogue, replacesAll);

        var asksForDemand = round.Queries.Any(query => query.Prices is not null);
        UnreadColumns.Report(table, asksForDemand ? "units" : valueColumn, import.IsBlank);
        return import;
    }

    private static string ValueOrUnits(string valueColumn) => $"{valueColumn}|units";

    private static SheetImport ReadWithoutOffers(
        TableFile table,
        V1.BidderView view,
        Catalogue catalogue,
        bool replacesAll
    )
    {
        var round = view.OpenRound;
        var valueColumn = Wording.Of(view.Direction).Value;
        var subjectColumn = table.Column(SubjectColumn);
        var answers = table.Numbers(table.Column(ValueOrUnits(valueColumn)));
        var sheet = new FilledSheet(table, subjectColumn, answers);

        var demandQuery = round.Queries.FirstOrDefault(query => query.Prices is not null);
        var asksForDemand = demandQuery is not null;
        var holdsDemand = table.Column("units") is not null;
        var neededColumns = asksForDemand ? "good and units" : $"bundle and {valueColumn}";
        Require.That(
            holdsDemand == asksForDemand,
            table.Source,
            $"round {round.Round} needs the columns {neededColumns}"
        );

        if (demandQuery is null)
            return ReadValues(sheet, new RoundEntries(round), catalogue, replacesAll);

        var answer = new V1.Answer { QueryId = demandQuery.Id, Demand = ReadDemand(sheet, catalogue).ToMessage() };
        var submission = new V1.Submission { Round = round.Round, Answers = { answer } };
        return new SheetImport(submission, Cleared: [], sheet.IsBlank);
    }

    private static bool HasOffers(V1.OpenRound round) => round.Queries.Any(query => query.Offer is not null);

    private static SheetContent DemandSheet(V1.BidderView view, Catalogue catalogue, V1.Query query)
    {
        var round = view.OpenRound;
        var demand = round.Answers.FirstOrDefault(answer => answer.QueryId == query.Id)?.Demand.ToCore();

        var rows = new List<object?[]>();
        foreach (var (position, good) in catalogue.Goods.Index())
            rows.Add([view.Bidder, round.Round, good.Name, query.Prices.Amounts[position], demand?[position]]);

        return new(["bidder", "round", "good", "price", "units"], rows);
    }

    private static SheetContent ValueSheet(V1.BidderView view, Catalogue catalogue)
    {
        var round = view.OpenRound;
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        var ownBids = round.Supplementary ? round.Bids.UnionBy(view.Reports, bid => bid.Bundle) : round.Bids;

        var rows = new List<object?[]>();
        foreach (var query in round.Queries)
        {
            var value = answers.GetValueOrDefault(query.Id)?.Value;
            rows.Add([view.Bidder, round.Round, query.Id, TextOf(query.Bundle), value]);
        }

        foreach (var bid in ownBids)
            rows.Add([view.Bidder, round.Round, null, TextOf(bid.Bundle), bid.Value]);

        return new(["bidder", "round", "query", "bundle", Wording.Of(view.Direction).Value], rows);

        string TextOf(V1.Bundle bundle) => BundleText.Format(bundle.ToCore(), catalogue);
    }

    /// <summary>A row need not name its bidder and round, but must not name others.</summary>
    private static void RequireBidderAndRound(TableFile table, string bidder, int openRound)
    {
        var bidderColumn = table.Column("bidder");
        var rounds = table.Numbers(table.Column("round"));
        table.ForEach(Check);

        void Check(Row row, int index)
        {
            var named = row[bidderColumn].Text;
            var isOwn = named is "" || named.Equals(TableFile.Tidy(bidder), StringComparison.OrdinalIgnoreCase);
            Require.That(isOwn, "bidder", $"this sheet is for {Require.Quote(named)}, not for {Require.Quote(bidder)}");

            var round = rounds[index] ?? openRound;
            Require.That(
                round == openRound,
                "round",
                $"this sheet is for round {round}, but round {openRound} is open"
            );
        }
    }

    private static Bundle ReadDemand(FilledSheet sheet, Catalogue catalogue)
    {
        var lots = sheet.Table.Each(ReadLot);
        return Require.Within(sheet.Table.Source, () => BundleText.ToBundle(lots, catalogue));

        NamedLot ReadLot(Row row, int index)
        {
            var units = sheet.Answers[index] ?? 0;
            Require.That(double.IsInteger(units), "units", "must be a whole number");
            return new(row[sheet.SubjectColumn].Text, (int)Math.Min(units, int.MaxValue));
        }
    }

    private static SheetImport ReadWithOffers(
        TableFile table,
        V1.BidderView view,
        Catalogue catalogue,
        bool replacesAll
    )
    {
        var entries = new RoundEntries(view.OpenRound);
        var offerRows = new OfferRows(table, OpenOffer.AllIn(view.OpenRound, catalogue), catalogue);
        var otherRows = new FilledSheet(table, table.Column("bundle"), offerRows.Values) { Skips = offerRows.Covers };
        var import = ReadValues(otherRows, entries, catalogue, replacesAll);

        var submission = import.Submission;
        var otherReports = StatedValues.OfClosedRounds(view).Concat(entries.ReportsIn(submission));
        var choices = offerRows.Answers(otherReports);
        submission.Answers.AddRange(choices);
        submission.WithdrawnAnswers.AddRange(offerRows.Cleared);
        if (replacesAll)
            submission.WithdrawnAnswers.AddRange(offerRows.Omitted);

        return import with
        {
            IsBlank = import.IsBlank && choices.Length == 0,
            OmittedOffers = replacesAll ? [] : offerRows.Omitted,
        };
    }

    private static SheetImport ReadValues(
        FilledSheet sheet,
        RoundEntries entries,
        Catalogue catalogue,
        bool replacesAll
    )
    {
        var writtenIds = sheet.Table.Numbers(sheet.Table.Column("query"));
        var reports = new List<Report>();
        var emptyRows = new List<Bundle>();
        sheet.Table.ForEach(AddRow);

        var filled = reports.Select(report => report.Bundle).ToHashSet();
        Bundle[] cleared = [.. emptyRows.Except(filled)];
        var standing = entries.Standing.Select(report => report.Bundle);
        var withdrawn = replacesAll ? standing.Except(filled) : standing.Intersect(cleared);
        return new SheetImport(entries.Submission(reports, withdrawn), cleared, sheet.IsBlank);

        void AddRow(Row row, int index)
        {
            if (sheet.Skips(index))
                return;

            var subject = new RowSubject(row[sheet.SubjectColumn].Text, writtenIds[index]);

            // An empty cell is no answer, not a zero.
            if (sheet.Answers[index] is { } value)
                reports.Add(new Report(ReadBundle(subject, entries, catalogue), value));
            else if (FindBundle(subject, entries, catalogue) is { } bundle)
                emptyRows.Add(bundle);
        }
    }

    private static Bundle ReadBundle(RowSubject subject, RoundEntries entries, Catalogue catalogue)
    {
        var bundle = BundleText.Parse(subject.Goods, catalogue);
        var idFits = subject.QueryId is null || subject.QueryId == entries.QueryAbout(bundle);
        Require.That(idFits, "query", $"{subject.QueryId} is not an open query for this bundle");
        return bundle;
    }

    /// <summary>The bundle of a row without an amount. Null if it names none, as with a note.</summary>
    private static Bundle? FindBundle(RowSubject subject, RoundEntries entries, Catalogue catalogue)
    {
        if (subject.Goods is "")
            return subject.QueryId is { } id && double.IsInteger(id) ? entries.BundleOf((int)id) : null;

        try
        {
            return ReadBundle(subject, entries, catalogue);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private sealed record FilledSheet(TableFile Table, int? SubjectColumn, double?[] Answers)
    {
        /// <summary>Whether the row at an index is read elsewhere.</summary>
        public Func<int, bool> Skips { get; init; } = _ => false;

        public bool IsBlank => Answers.All(answer => answer is null);
    }

    /// <summary>What a row is about, as it is written.</summary>
    private sealed record RowSubject(string Goods, double? QueryId);
}
