namespace Ica.Files;

/// <summary>A bidder's open queries as a sheet to fill in. A row without a query is the bidder's own bid.</summary>
internal static class AnswerSheet
{
    // A sheet asks either for the value of bundles, or for the units of each good that are demanded at given prices.
    private const string SubjectColumn = "bundle|good";
    private const string AnswerColumn = "value|units";

    public static void Write(string path, V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        if (view.OpenRound.Queries is [{ Prices: not null } demandQuery])
            WriteDemandSheet(path, view, catalogue, demandQuery);
        else
            WriteValueSheet(path, view, catalogue);
    }

    public static V1.Submission Read(string path, Dialect dialect, V1.BidderView view)
    {
        var round = view.OpenRound;
        var catalogue = view.Catalogue.ToCore();
        var table = TableFile.Read(path, dialect, SubjectColumn, AnswerColumn);
        RequireBidderAndRound(table, view.Bidder, round.Round);

        var subjectColumn = table.Column(SubjectColumn);
        var answers = table.Numbers(table.Column(AnswerColumn));
        var sheet = new FilledSheet(table, subjectColumn, answers);

        var demandQuery = round.Queries.FirstOrDefault(query => query.Prices is not null);
        var asksForDemand = demandQuery is not null;
        var holdsDemand = table.Column("units") is not null;
        var neededColumns = asksForDemand ? "good and units" : "bundle and value";
        Require.That(holdsDemand == asksForDemand, path, $"round {round.Round} needs the columns {neededColumns}");

        if (demandQuery is null)
            return ReadValues(sheet, round, catalogue);

        var answer = new V1.Answer { QueryId = demandQuery.Id, Demand = ReadDemand(sheet, catalogue).ToMessage() };
        return new() { Round = round.Round, Answers = { answer } };
    }

    private static void WriteDemandSheet(string path, V1.BidderView view, Catalogue catalogue, V1.Query query)
    {
        var round = view.OpenRound;
        var demand = round.Answers.FirstOrDefault(answer => answer.QueryId == query.Id)?.Demand.ToCore();

        var rows = new List<object?[]>();
        foreach (var (position, good) in catalogue.Goods.Index())
            rows.Add([view.Bidder, round.Round, good.Name, query.Prices.Amounts[position], demand?[position]]);

        Spreadsheet.Write(path, ["bidder", "round", "good", "price", "units"], rows);
    }

    private static void WriteValueSheet(string path, V1.BidderView view, Catalogue catalogue)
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

        Spreadsheet.Write(path, ["bidder", "round", "query", "bundle", "value"], rows);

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

    private static V1.Submission ReadValues(FilledSheet sheet, V1.OpenRound round, Catalogue catalogue)
    {
        var writtenIds = sheet.Table.Numbers(sheet.Table.Column("query"));
        var openIds = round.Queries.ToDictionary(query => query.Bundle.ToCore(), query => query.Id);

        var submission = new V1.Submission { Round = round.Round };
        sheet.Table.ForEach(AddRow);
        return submission;

        void AddRow(Row row, int index)
        {
            // An empty cell is no answer, not a zero.
            if (sheet.Answers[index] is not { } value)
                return;

            var bundle = BundleText.Parse(row[sheet.SubjectColumn].Text, catalogue);
            var isAsked = openIds.TryGetValue(bundle, out var openId);
            var writtenId = writtenIds[index];
            var idFits = writtenId is null || (isAsked && writtenId == openId);
            Require.That(idFits, "query", $"{writtenId} is not an open query for this bundle");

            if (isAsked)
                submission.Answers.Add(new V1.Answer { QueryId = openId, Value = value });
            else
                submission.Bids.Add(new Report(bundle, value).ToMessage());
        }
    }

    private sealed record FilledSheet(TableFile Table, int? SubjectColumn, double?[] Answers);
}
