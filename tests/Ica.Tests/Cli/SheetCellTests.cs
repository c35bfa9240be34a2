using System.IO.Compression;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>The round asks for the value of all goods together, of the first, and of the second.</summary>
public sealed partial class SheetCellTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly V1.BidderView view = View("Ann", ["A", "B"]);
    private readonly List<string> warnings = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("round.csv")]
    [InlineData("round.xlsx")]
    public void Awkward_names_and_amounts_survive_a_round_trip(string file)
    {
        string[] names = ["'s-Hertogenbosch", "''a", "'=b", "=1+1", "+c", "-d", "@e", "007", "#N/A", "_x0041_", "'"];
        foreach (var name in names)
            RequireRoundTrip(View(name, [name, "Other"]), file);

        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("round.csv")]
    [InlineData("round.xlsx")]
    public void A_bundle_too_long_for_a_cell_survives_a_round_trip(string file)
    {
        var names = Enumerable.Range(0, Limits.Goods).Select(good => $"'t Zand 🌊🌊🌊 parcel {good}");

        RequireRoundTrip(View("Ann", [.. names]), file);
    }

    [Fact]
    public void Text_of_any_length_is_read_as_it_was_written() => Verify.ForAll(cases: 20, TextSurvives);

    [Theory]
    [InlineData("<c r=\"E2\"><f>E3+E4+20</f><v/></c>", false)]
    [InlineData("<c r=\"E2\"><f>E3+E4+20</f></c>", false)]
    [InlineData("<c r=\"E2\"><f>E3+E4+20</f><v>0</v></c>", true)]
    public void A_formula_without_a_result_is_calculated_and_shown(string cell, bool asksForCalculation)
    {
        var sheet = Import(WorkbookWithFirstValue(cell, asksForCalculation));

        Assert.Equal([50, 15, 15], ValuesIn(sheet));
        Assert.Contains("E2 = '50'", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("<c r=\"E2\"><f>NOSUCH(E3)</f><v>0</v></c>", 3)]
    [InlineData("<c r=\"E2\" t=\"str\"><f>NOSUCH(E3)</f><v></v></c>", 2)]
    public void A_stored_result_stands(string cell, int answers)
    {
        var sheet = Import(WorkbookWithFirstValue(cell));

        Assert.Equal(answers, sheet.Submission.Answers.Count);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("<c r=\"E2\"><f>NOSUCH(E3)</f><v/></c>", "is a formula without a result (E2); open and save")]
    [InlineData("<c r=\"E2\"><f>E2+1</f><v/></c>", "is a formula without a result (E2); open and save")]
    [InlineData("<c r=\"E2\" t=\"e\"><f>1/0</f><v>#DIV/0!</v></c>", "row 2: value '#DIV/0!' is a spreadsheet's error")]
    public void A_formula_that_gives_no_amount_is_refused(string cell, string message)
    {
        var path = WorkbookWithFirstValue(cell);

        Assert.Contains(message, Assert.Throws<InputException>(() => Import(path)).Message);
    }

    [Fact]
    public void An_error_is_no_bidder_and_no_good_but_may_stand_in_an_unread_column()
    {
        Assert.Throws<InputException>(() => SampleBids.Read([.. "bidder,bundle,value\n#N/A,A,5\n"u8]));
        Assert.Throws<InputException>(() => SampleBids.Read([.. "bidder,bundle,value\nAnn,#REF!,5\n"u8]));
        Assert.Single(SampleBids.Read([.. "bidder,bundle,value,margin\nAnn,A,5,#DIV/0!\n"u8]).Bidders);
    }

    [Theory]
    [InlineData("bundle,value,my offer\nA,,15\n", "row 2: the column 'my offer' holds '15'")]
    [InlineData("bundle,value,note\nA,,\nB,,€15\n", "row 3: the column 'note' holds '€15'")]
    [InlineData("bundle,,value\nA,15,\n", "row 2: the column no. 2 holds '15'")]
    [InlineData("bundle,value,\nA,,15\n", "row 2")]
    public void A_sheet_whose_only_amounts_are_in_another_column_is_refused(string text, string message)
    {
        var path = scratch.Write("round.csv", text);

        Assert.Contains(message, Assert.Throws<InputException>(() => Import(path)).Message);
    }

    [Theory]
    [InlineData("bundle,value,revised\nA,15,\nB,,20\n", "row 3: the column 'revised' holds '20'")]
    [InlineData("bundle,value,revised\nA,15,20k\n", "ignored the column 'revised'")]
    public void Another_column_beside_filled_values_gets_a_warning(string text, string warning)
    {
        var sheet = Import(scratch.Write("round.csv", text));

        Assert.Equal([15], ValuesIn(sheet));
        Assert.Contains(warning, Assert.Single(warnings));
    }

    private static V1.BidderView View(string bidder, string[] goods)
    {
        Bundle[] bundles = [Bundle.Of(Enumerable.Range(0, goods.Length)), Bundle.Of(0), Bundle.Of(1)];
        var queries = bundles.Select((bundle, index) => new V1.Query { Id = index + 1, Bundle = bundle.ToMessage() });
        return new V1.BidderView
        {
            Bidder = bidder,
            Catalogue = new() { Goods = { goods.Select(name => new V1.Good { Name = name, Units = 1 }) } },
            OpenRound = new() { Round = 1, Queries = { queries } },
        };
    }

    private static IEnumerable<double> ValuesIn(SheetImport sheet) =>
        sheet.Submission.Answers.Select(answer => answer.Value);

    [GeneratedRegex("<x:c r=\"E2\".*?</x:c>")]
    private static partial Regex FirstValueCell();

    private void RequireRoundTrip(V1.BidderView exported, string file)
    {
        var round = exported.OpenRound;
        round.Answers.Add(round.Queries.Select(query => new V1.Answer { QueryId = query.Id, Value = 1.125 }));
        AnswerSheet.Write(scratch[file], exported);

        Assert.Equal(round.Answers, Import(scratch[file], exported).Submission.Answers);
    }

    private void TextSurvives(Rng rng)
    {
        const int MostSymbols = 100_000;
        string[] symbols = ["'", "=", "a", " b", "🌊", "<", "&"];
        var drawn = Enumerable.Range(0, rng.Below(MostSymbols)).Select(_ => symbols[rng.Below(symbols.Length)]);
        var text = $"'{string.Concat(drawn)}";

        Spreadsheet.Write(
            scratch["text.xlsx"],
            ["text"],
            [
                [text],
            ]
        );

        Assert.Equal(text, TableFile.Read(scratch["text.xlsx"], new Dialect(), "text").Rows[0][0].Text);
    }

    /// <summary>The exported sheet with 15 for each single good, and E2 as another library would write it.</summary>
    private string WorkbookWithFirstValue(string cellXml, bool asksForCalculation = false)
    {
        var path = scratch["round.xlsx"];
        AnswerSheet.Write(path, view);
        using (var workbook = new XLWorkbook(path))
        {
            workbook.Worksheet(1).Range("E2:E4").Value = 15;
            workbook.FullCalculationOnLoad = asksForCalculation;
            workbook.Save();
        }

        using var zip = ZipFile.Open(path, ZipArchiveMode.Update);
        using var part = zip.GetEntry("xl/worksheets/sheet1.xml")!.Open();
        using var reader = new StreamReader(part, leaveOpen: true);
        var cell = cellXml.Replace("<c ", "<c xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\" ");
        var xml = FirstValueCell().Replace(reader.ReadToEnd(), cell);
        part.SetLength(0);
        using var writer = new StreamWriter(part, leaveOpen: true);
        writer.Write(xml);
        return path;
    }

    private SheetImport Import(string path, V1.BidderView? exported = null) =>
        AnswerSheet.Read(path, new Dialect { Warn = warnings.Add }, exported ?? view, replacesAll: false);
}
