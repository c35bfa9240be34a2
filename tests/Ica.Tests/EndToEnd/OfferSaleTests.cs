using System.Text.Json;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using Google.Protobuf;
using Ica.Cli;
using Ica.Files;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Ica.Tests.Requests;

namespace Ica.Tests.EndToEnd;

/// <summary>Whole sales by offers, as bidders and the auctioneer see them.</summary>
public sealed class OfferSaleTests : TwoPortTest, IDisposable
{
    private const string Condition = "if each bidder chose its best bundle in every offer";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Bidders_answer_by_grpc_by_json_in_a_workbook_and_at_the_terminal()
    {
        await using var sale = await OpenSaleAsync(OfferSales.Spec(bidders: 4));

        await Task.WhenAll(
            sale.PlayTruthfullyAsync(0),
            sale.PlayAsync(1, _ => AnswerByJsonAsync(sale, bidder: 1)),
            sale.PlayAsync(2, view => AnswerInWorkbookAsync(sale, bidder: 2, view)),
            AnswerAtTerminalAsync(sale, bidder: 3)
        );

        var auction = new Transcript(await Server.EventsAsync(sale.Id));
        foreach (var bidder in auction.Bidders)
            OfferSales.AssertTruthful(auction, bidder, bundle => LiveSale.TrueValue(bidder, bundle));
    }

    [Fact]
    public async Task The_auctioneer_sees_the_bound_with_its_condition()
    {
        var auction = await ExportASaleAsync();

        var shown = await IcaAsync($"auction show {auction.Id}");
        var watched = await IcaAsync($"auction watch {auction.Id}");

        var bound = $"more than {auction.Outcome.WelfareBound:N2}";
        Assert.Matches($"Standing: .*{bound}.*{Condition}", shown.Output.ReplaceLineEndings(" "));
        Assert.Matches($"opened with .*{Condition}", watched.Output);
        Assert.Matches($"finished with .*{bound}.*{Condition}", watched.Output);
        Assert.Contains("<img alt=\"Welfare and its bound\"", File.ReadAllText(scratch["report.html"]));

        // Each of the seven units has a reserve price of 1.
        var welfare = auction.Welfare + 7 - auction.Awards.Sum(award => award.Bundle.Size);
        var outcome = JsonDocument.Parse(File.ReadAllText(scratch["outcome.json"])).RootElement;
        Assert.Equal(welfare, outcome.GetProperty("welfare").GetDouble(), precision: 9);
        Assert.Equal(auction.Outcome.WelfareBound, outcome.GetProperty("welfareBound").GetDouble());
        var lastRow = File.ReadLines(scratch["standing.csv"]).Last();
        Assert.StartsWith($"{auction.Rounds.Length},", lastRow);
        Assert.EndsWith($",{auction.Outcome.WelfareBound},{Condition}", lastRow);
    }

    [Fact]
    public async Task The_audit_recomputes_the_bound()
    {
        await ExportASaleAsync();

        var untouched = await Command.RunAsync("auction audit", scratch["history.json"]);
        var changed = await AuditAfterAsync(outcome => outcome.WelfareBound -= 0.01);
        var removed = await AuditAfterAsync(outcome => outcome.ClearWelfareBound());

        Assert.Contains("the welfare bound follow from the reports", untouched.Succeeded().Output);
        Assert.Contains("the reports give a welfare bound of", changed.Error);
        Assert.Contains("not none", removed.Error);
    }

    [Fact]
    public async Task A_run_takes_rounds_and_a_target_gap_and_gives_a_bound_only_for_offers()
    {
        const string Run = "run --domain gsvm --seed 1 --mechanism";

        var brief = await IcaAsync($"{Run} offers --rounds 4 --json");
        var content = await IcaAsync($"{Run} offers --target-gap 0.5");
        var clock = await IcaAsync($"{Run} cca --queries 3 --json");

        Assert.InRange(brief.Json.GetProperty("rounds").GetInt32(), 1, 4);
        var optimum = brief.Json.GetProperty("optimalWelfare").GetDouble();
        Assert.True(brief.Json.GetProperty("welfareBound").GetDouble() >= optimum - 1e-6);
        Assert.Matches($"Bound .*{Condition}", content.Output);
        Assert.Matches(@"in \d rounds", content.Output);
        Assert.False(clock.Json.TryGetProperty("welfareBound", out _));
    }

    private async Task<Command> IcaAsync(string words, params string[] more)
    {
        var command = await Command.RunAsync(words, [.. more, "--server", Server.Address]);
        return command.Succeeded();
    }

    private async Task<Transcript> ExportASaleAsync()
    {
        await using var sale = await OpenSaleAsync(OfferSales.Spec(bidders: 2));
        await Task.WhenAll(sale.PlayTruthfullyAsync(0), sale.PlayTruthfullyAsync(1));

        await IcaAsync($"auction export {sale.Id} --out", scratch.Path);
        return new Transcript(await Server.EventsAsync(sale.Id));
    }

    private Task<Command> AuditAfterAsync(Action<V1.Outcome> change)
    {
        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(scratch["history.json"]));
        change(export.Events[^1].Finished.Outcome);

        var before = export.Chain.SkipLast(1).Aggregate(History.None, (history, link) => history.Apply(link));
        export.Chain[^1] = before.Link(export.Events[^1].ToByteString());
        return Command.RunAsync("auction audit", scratch.Write("changed.json", export.ToString()));
    }

    private async Task AnswerByJsonAsync(LiveSale sale, int bidder)
    {
        Client.Token = sale.Tokens[bidder];
        var shown = await Client.SendAsync(new JsonCall("GET", "/v1/bidder/view"));
        var view = V1.GetViewResponse.Parser.ParseJson(shown.Json.ToJsonString()).View;

        var request = new V1.SubmitRequest { Submission = OfferSales.TrueSubmission(bidder, view) };
        var reply = await Client.SendAsync(JsonCall.Of(request));
        Assert.Equal("", reply.Message);
    }

    private async Task AnswerInWorkbookAsync(LiveSale sale, int bidder, V1.BidderView view)
    {
        var path = scratch["round.xlsx"];
        await IcaAsync($"bidder export --token {sale.Tokens[bidder]}", path);

        using (var workbook = new XLWorkbook(path))
        {
            foreach (var answer in OfferSales.TrueSubmission(bidder, view).Answers)
                Fill(workbook.Worksheet(1), answer, view.Catalogue.ToCore());
            workbook.Save();
        }

        await IcaAsync($"bidder import --confirm --token {sale.Tokens[bidder]}", path);
    }

    private static void Fill(IXLWorksheet sheet, V1.Answer answer, Catalogue catalogue)
    {
        var header = sheet.RowsUsed().First(row => row.Cell(1).GetString() == "bidder");
        var columns = header.CellsUsed().ToDictionary(cell => cell.GetString(), cell => cell.Address.ColumnNumber);
        var rows = sheet
            .RowsUsed()
            .Where(row => row.Cell(columns["query"]).GetString() == $"{answer.QueryId}")
            .ToArray();

        rows[0].Cell(columns["value"]).Value = answer.Choice?.Value ?? answer.Value;
        foreach (var row in rows[1..])
        {
            var good = catalogue.PositionOf(row.Cell(columns["good"]).GetString());
            row.Cell(columns["units"]).Value = answer.Choice.Bundle.ToCore()[good];
        }
    }

    private async Task AnswerAtTerminalAsync(LiveSale sale, int bidder)
    {
        var screen = new StringWriter();
        using var person = new Person(screen, sale, bidder);
        var terminal = new Terminal(person, TextWriter.Null, screen, interactive: false);

        string[] arguments = ["bidder", "--server", Server.Address, "--token", sale.Tokens[bidder]];
        var code = await CommandLine.RunAsync(arguments, terminal, default);
        Assert.True(code == 0, screen.ToString());
    }

    /// <summary>Reads the latest prompt, and types the true answer.</summary>
    private sealed class Person(StringWriter screen, LiveSale sale, int bidder) : TextReader
    {
        private Bundle chosen;

        public override string ReadLine()
        {
            var prompt = screen.ToString();
            screen.GetStringBuilder().Clear();
            var view = sale.Bidders[bidder].Bidder.GetView(new()).View;
            var catalogue = view.Catalogue.ToCore();

            if (Regex.Match(prompt, @"choice from offer (\d+)") is { Success: true } offer)
                return Choose(
                    view.OpenRound.Queries.Single(query => $"{query.Id}" == offer.Groups[1].Value),
                    catalogue
                );
            if (Regex.Match(prompt, "Value of (.*): $") is { Success: true } asked)
                return $"{Value(BundleText.Parse(asked.Groups[1].Value, catalogue)):F2}";
            if (prompt.Contains("Its value to you"))
                return prompt.Contains("an empty line keeps") ? "" : $"{Value(chosen):F2}";
            return prompt.Contains("Type yes") ? "yes" : "";
        }

        private string Choose(V1.Query query, Catalogue catalogue)
        {
            chosen = OfferSales.BundleFor(query, catalogue, Value);
            var isSuggested = !chosen.IsEmpty && chosen.Equals(query.Offer.Suggestion.ToCore());
            return isSuggested ? "suggested" : BundleText.Format(chosen, catalogue);
        }

        private double Value(Bundle bundle) => LiveSale.TrueValue(bidder, bundle);
    }
}
