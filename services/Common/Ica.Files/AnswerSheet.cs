namespace Ica.Files;

/// <summary>A bidder's open queries as a sheet to fill in. A row without a query number is a bid of the bidder's own.</summary>
internal static class AnswerSheet
{
    public static void Write(string path, V1.BidderView view)
    {
        var (round, catalogue) = (view.OpenRound, view.Catalogue.ToCore());
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        if (round.Queries is [{ Prices: { } prices } query])
        {
            var demand = answers.GetValueOrDefault(query.Id)?.Demand.ToCore();
            Spreadsheet.Write(
                path,
                ["bidder", "round", "good", "price", "units"],
                catalogue.Goods.Select(
                    (good, g) => new object?[] { view.Bidder, round.Round, good.Name, prices.Amounts[g], demand?[g] }
                )
            );
            return;
        }

        var own = round.Supplementary ? round.Bids.UnionBy(view.Reports, bid => bid.Bundle) : round.Bids;
        Spreadsheet.Write(
            path,
            ["bidder", "round", "query", "bundle", "value"],
            [
                .. round.Queries.Select(asked =>
                    new object?[]
                    {
                        view.Bidder,
                        round.Round,
                        asked.Id,
                        BundleText.Format(asked.Bundle.ToCore(), catalogue),
                        answers.GetValueOrDefault(asked.Id)?.Value,
                    }
                ),
                .. own.Select(bid =>
                    new object?[]
                    {
                        view.Bidder,
                        round.Round,
                        null,
                        BundleText.Format(bid.Bundle.ToCore(), catalogue),
                        bid.Value,
                    }
                ),
            ]
        );
    }

    public static V1.Submission Read(string path, Dialect dialect, V1.BidderView view)
    {
        var (round, catalogue) = (view.OpenRound, view.Catalogue.ToCore());
        var table = TableFile.Read(path, dialect, "bundle|good", "value|units");
        var (bidder, rounds, submission) = (
            table.Column("bidder"),
            table.Numbers(table.Column("round")),
            new V1.Submission { Round = round.Round }
        );
        table.Each(
            (row, k) =>
            {
                Require.That(
                    row[bidder].IsEmpty
                        || row[bidder].Text.Equals(TableFile.Tidy(view.Bidder), StringComparison.OrdinalIgnoreCase),
                    "bidder",
                    $"this sheet is for {Require.Quote(row[bidder].Text)}, not for {Require.Quote(view.Bidder)}"
                );
                Require.That(
                    (rounds[k] ?? round.Round) == round.Round,
                    "round",
                    $"this sheet is for round {rounds[k]}, but round {round.Round} is open"
                );
                return row;
            }
        );

        var (names, amounts) = (table.Column("bundle|good"), table.Numbers(table.Column("value|units")));
        var demandQuery = round.Queries.FirstOrDefault(query => query.Prices is not null);
        Require.That(
            demandQuery is null == table.Column("units") is null,
            path,
            $"round {round.Round} needs the columns {(demandQuery is null ? "bundle and value" : "good and units")}"
        );
        if (demandQuery is not null)
        {
            var lots = table.Each(
                (row, k) =>
                    double.IsInteger(amounts[k] ?? 0)
                        ? (row[names].Text, (int)Math.Min(amounts[k] ?? 0, int.MaxValue))
                        : throw new InputException("units", "must be a whole number")
            );
            submission.Answers.Add(
                new V1.Answer
                {
                    QueryId = demandQuery.Id,
                    Demand = Require.Within(path, () => BundleText.ToBundle(lots, catalogue, "")).ToMessage(),
                }
            );
            return submission;
        }

        var (ids, queries) = (
            table.Numbers(table.Column("query")),
            round.Queries.ToDictionary(query => query.Bundle.ToCore(), query => query.Id)
        );
        table.Each(
            (row, k) =>
            {
                if (amounts[k] is not { } value)
                    return row; // An empty cell is no answer, not a zero.
                var bundle = BundleText.Parse(row[names].Text, catalogue);
                var asked = queries.TryGetValue(bundle, out var id);
                Require.That(
                    ids[k] is null || (asked && ids[k] == id),
                    "query",
                    $"{ids[k]} is not an open query for this bundle"
                );
                if (asked)
                    submission.Answers.Add(new V1.Answer { QueryId = id, Value = value });
                else
                    submission.Bids.Add(new Report(bundle, value).ToMessage());
                return row;
            }
        );
        return submission;
    }
}
