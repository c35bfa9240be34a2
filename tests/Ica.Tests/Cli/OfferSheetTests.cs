using ClosedXML.Excel;
using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>The round has offers 1 and 2, and value query 3. A closed round has a bid of 50 on Alpha.</summary>
public sealed class OfferSheetTests : IDisposable
{
    private const string Header = "query;good;units;bundle;value";

    private static readonly Bundle Alpha = Bundle.Of(0);
    private static readonly Bundle Suggestion = Bundle.Of(0, 0, 1);

    private readonly Scratch scratch = new();
    private readonly V1.BidderView view = View(["Alpha", "=Beta, Ltd", "Gamma"]);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("round.csv")]
    [InlineData("round.xlsx")]
    public void An_untouched_sheet_answers_nothing(string name)
    {
        var sheet = RoundTrip(view, name);

        Assert.True(sheet.IsBlank);
        Assert.Equal(new V1.Submission { Round = 2 }, sheet.Submission);
    }

    [Theory]
    [InlineData("round.csv", 3)]
    [InlineData("round.xlsx", 3)]
    [InlineData("round.csv", 1000)]
    [InlineData("round.xlsx", 1000)]
    public void Every_kind_of_answer_survives_a_round_trip(string name, int goods)
    {
        var wide = View([
            .. Enumerable.Range(0, goods).Select(good => $"=A lot with a rather long name, number {good}"),
        ]);
        var everything = wide.OpenRound.Queries[0].Offer.Available.ToCore();
        V1.Answer[] answers =
        [
            Choice(1, everything, 12.5),
            Choice(2, Bundle.Empty, 0),
            new() { QueryId = 3, Value = 7 },
        ];
        wide.OpenRound.Answers.Add(answers);
        wide.OpenRound.Bids.Add(new Report(Bundle.Of(1), 9).ToMessage());

        var submission = RoundTrip(wide, name).Submission;

        Assert.Equal(answers, submission.Answers.OrderBy(answer => answer.QueryId));
        Assert.Equal(wide.OpenRound.Bids, submission.Bids);
        Assert.Empty(submission.WithdrawnAnswers);
    }

    [Fact]
    public void A_sheet_may_get_another_first_column()
    {
        view.OpenRound.Answers.Add(Choice(1, Suggestion, 60));
        AnswerSheet.Write(scratch["round.xlsx"], view);
        using (var workbook = new XLWorkbook(scratch["round.xlsx"]))
        {
            workbook.Worksheet(1).Column(1).InsertColumnsBefore(1);
            workbook.Save();
        }

        var sheet = AnswerSheet.Read(scratch["round.xlsx"], new Dialect(), view, replacesAll: false);

        Assert.Equal(view.OpenRound.Answers, sheet.Submission.Answers);
    }

    [Fact]
    public void A_workbook_shows_prices_as_numbers_with_the_suggestion()
    {
        AnswerSheet.Write(scratch["round.xlsx"], view);

        using var workbook = new XLWorkbook(scratch["round.xlsx"]);
        var rows = workbook.Worksheet(1).RowsUsed().Where(row => row.Cell("C").GetString() == "1").ToArray();
        Assert.Contains("Suggested: Alpha:2, \"=Beta, Ltd\", priced at 6.6667.", rows[0].Cell("K").GetString());
        Assert.Equal([3.3333, 1e-7, 1e-7], rows[1..].Select(row => row.Cell("F").GetDouble()));
        Assert.Equal(["2", "1", ""], rows[1..].Select(row => row.Cell("G").GetString()));
    }

    [Theory]
    [InlineData("1;;;Suggested;80", new[] { 0, 0, 1 }, 80)]
    [InlineData("1;Gamma;1;;\n1;;;;8,5\n1;alpha;2;;", new[] { 0, 0, 2 }, 8.5)]
    [InlineData("1;;;Gamma;0", new[] { 2 }, 0)]
    [InlineData("1;Alpha;1;;", new[] { 0 }, 50)]
    [InlineData("1;;;Gamma;\n3;;;Gamma;6", new[] { 2 }, 6)]
    [InlineData("1;;;Alpha;\n2;;;Alpha;60", new[] { 0 }, 60)]
    [InlineData("1;;;nothing;", new int[0], 0)]
    [InlineData("1;Alpha;0;;", new int[0], 0)]
    public void A_choice_can_be_written_in_several_ways(string rows, int[] units, double value)
    {
        var answers = Read(rows).Submission.Answers;

        Assert.Equal(Choice(1, Bundle.Of(units), value), answers.Single(answer => answer.QueryId == 1));
    }

    [Theory]
    [InlineData("1;;;;80", "row 2: bundle: offer 1 has a value but no choice")]
    [InlineData("1;Gamma;1;;\n1;;;;", "row 3: value: is needed")]
    [InlineData("1;;;nothing;5", "must be empty or 0")]
    [InlineData("2;;;Gamma;5", "offer 2 has 0; make it a bid of your own")]
    [InlineData("2;Alpha;2;;", "row 2: bundle: takes 2 of")]
    [InlineData("2;;;suggested;5", "has no suggestion")]
    [InlineData("1;;;Gamma;5\n1;Alpha;1;;", "differs from the units")]
    [InlineData("1;;;Gamma;5\n1;;;Alpha;6", "answered twice")]
    [InlineData("1;Alpha;1;;\n1;Alpha;2;;", "has units twice")]
    [InlineData("1;Alpha;1;;5", "its row takes only units")]
    [InlineData("1;;1;;", "belong in the row of a good")]
    [InlineData("9;Alpha;1;;", "must be the number of an open offer")]
    [InlineData("1;Alpha;0,5;;", "whole number")]
    public void A_mistake_is_named(string rows, string words)
    {
        var mistake = Assert.Throws<InputException>(() => Read(rows));

        Assert.Contains(words, mistake.Message);
    }

    [Fact]
    public void An_emptied_offer_is_withdrawn_and_a_missing_one_only_when_the_sheet_replaces_all()
    {
        view.OpenRound.Answers.Add([Choice(1, Alpha, 60), Choice(2, Bundle.Empty, 0)]);

        var partial = Read("1;;;;\n1;Alpha;;;");
        var whole = Read("1;;;;", replacesAll: true);

        Assert.Equal([1], partial.Submission.WithdrawnAnswers);
        Assert.Equal([2], partial.OmittedOffers);
        Assert.Equal([1, 2], whole.Submission.WithdrawnAnswers);
    }

    private static V1.Answer Choice(int id, Bundle bundle, double value) =>
        new() { QueryId = id, Choice = new Report(bundle, value).ToMessage() };

    private static V1.BidderView View(string[] names)
    {
        var prices = new V1.Prices { Amounts = { 10.0 / 3, names.Skip(1).Select(_ => 1e-7) } };
        var ofAll = new V1.Offer
        {
            Prices = prices,
            Available = Bundle.FromCounts([.. names.Select(_ => 2)]).ToMessage(),
            Suggestion = Suggestion.ToMessage(),
        };
        V1.Query[] queries =
        [
            new() { Id = 1, Offer = ofAll },
            new()
            {
                Id = 2,
                Offer = new V1.Offer { Prices = prices, Available = Alpha.ToMessage() },
            },
            new() { Id = 3, Bundle = Bundle.Of(2).ToMessage() },
        ];
        return new V1.BidderView
        {
            Bidder = "Boreal",
            Catalogue = new() { Goods = { names.Select(name => new V1.Good { Name = name, Units = 2 }) } },
            Reports = { new Report(Alpha, 50).ToMessage() },
            OpenRound = new() { Round = 2, Queries = { queries } },
        };
    }

    private SheetImport RoundTrip(V1.BidderView exported, string name)
    {
        AnswerSheet.Write(scratch[name], exported);
        return AnswerSheet.Read(scratch[name], new Dialect(), exported, replacesAll: false);
    }

    private SheetImport Read(string rows, bool replacesAll = false) =>
        AnswerSheet.Read(scratch.Write("filled.csv", $"{Header}\n{rows}\n"), new Dialect(), view, replacesAll);
}
