using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;
using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>The files that defend a result: the hash-chained history, the outcome, and a report of both.</summary>
internal static class ExportFiles
{
    public const string HistoryName = "history.json";

    private const int OutcomeFormatVersion = 1;

    private static readonly JsonSerializerOptions OutcomeJsonOptions = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static void Write(string folder, V1.AuctionExport export)
    {
        WriteHistory(Path.Combine(folder, HistoryName), export);

        if (export.Events[^1].Finished?.Outcome is { } outcome)
            WriteOutcome(folder, export.Events[0].Created, outcome);

        if (Standings.ByRound(export) is [_, ..] standings)
            WriteStandings(Path.Combine(folder, "standing.csv"), standings);

        AuctionReport.Write(Path.Combine(folder, "report.html"), export);
    }

    private static void WriteHistory(string path, V1.AuctionExport export)
    {
        var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation(" "));
        File.WriteAllText(path, formatter.Format(export));
    }

    private static void WriteStandings(string path, RoundStanding[] standings)
    {
        var rows = standings.Select(standing =>
            new object?[]
            {
                standing.Round,
                standing.Welfare,
                standing.WelfareBound,
                ConditionOf(standing.WelfareBound),
            }
        );
        Spreadsheet.Write(path, ["after_round", "welfare", "welfare_bound", "bound_holds"], rows);
    }

    private static string? ConditionOf(double? bound) => bound is null ? null : Standings.Condition;

    private static void WriteOutcome(string folder, V1.Created created, V1.Outcome outcome)
    {
        var catalogue = created.Spec.Catalogue.ToCore();
        var bidders = created.Spec.Bidders;
        NamedAward[] awards = [.. outcome.Awards.Zip(bidders, (award, bidder) => NamedAward.Of(bidder.Name, award))];

        WriteOutcomeCsv(Path.Combine(folder, "outcome.csv"), awards, catalogue);
        WriteOutcomeJson(Path.Combine(folder, "outcome.json"), created, outcome, awards);
    }

    private static void WriteOutcomeCsv(string path, NamedAward[] awards, Catalogue catalogue)
    {
        var rows = awards.Select(award =>
            new object[] { award.Bidder, BundleText.Format(award.Bundle, catalogue), award.Value, award.Payment }
        );
        Spreadsheet.Write(path, ["bidder", "bundle", "value", "payment"], rows);
    }

    private static void WriteOutcomeJson(string path, V1.Created created, V1.Outcome outcome, NamedAward[] awards)
    {
        var catalogue = created.Spec.Catalogue.ToCore();
        var standing = outcome.HasWelfareBound ? Standings.Of(outcome, created.Spec) : null;
        var rows = awards.Select(award => new
        {
            award.Bidder,
            Bundle = BundleText.Counts(award.Bundle, catalogue),
            award.Value,
            award.Payment,
        });
        var document = new
        {
            FormatVersion = OutcomeFormatVersion,
            created.AuctionId,
            Awards = rows,
            standing?.Welfare,
            standing?.WelfareBound,
            BoundHolds = ConditionOf(standing?.WelfareBound),
        };
        File.WriteAllText(path, JsonSerializer.Serialize(document, OutcomeJsonOptions));
    }
}
