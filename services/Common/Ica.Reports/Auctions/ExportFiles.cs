using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;
using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>One file of an export.</summary>
/// <param name="Write">Takes the path to write to.</param>
internal sealed record ExportFile(string Name, Action<string> Write);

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
        foreach (var file in Of(export))
            file.Write(Path.Combine(folder, file.Name));
    }

    /// <summary>The files that this export has. Each is made only when it is written.</summary>
    public static IEnumerable<ExportFile> Of(V1.AuctionExport export)
    {
        var created = export.Events[0].Created;
        yield return new(HistoryName, path => File.WriteAllBytes(path, HistoryBytes(export)));
        if (created.PublicKey is not "")
            yield return new("public-key.pem", path => File.WriteAllText(path, created.PublicKey));
        if (export.FinalRecord is not "")
            yield return new("final-record.txt", path => File.WriteAllText(path, export.FinalRecord));

        if (export.Events[^1].Finished?.Outcome is { } outcome)
        {
            foreach (var file in OutcomeFiles(created, outcome))
                yield return file;
        }

        if (Standings.ByRound(export) is [_, ..] standings)
            yield return new("standing.csv", path =>
                WriteStandings(path, standings, Wording.Of(created.Spec.Direction))
            );
        if (DemandByRound.Of(export.Events) is [_, ..] demand)
            yield return new("demand.csv", path => DemandByRound.Write(path, demand, created.Spec.Catalogue.ToCore()));

        yield return new("report.html", path => AuctionReport.Write(path, export));
    }

    /// <summary>The audit holds a signed history to these very bytes, so the layout must never change.</summary>
    public static byte[] HistoryBytes(V1.AuctionExport export)
    {
        var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation(" "));
        return Encoding.UTF8.GetBytes(formatter.Format(export).Replace("\r\n", "\n", StringComparison.Ordinal));
    }

    private static void WriteStandings(string path, RoundStanding[] standings, Wording words)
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
        Spreadsheet.Write(path, ["after_round", words.Welfare, $"{words.Welfare}_bound", "bound_holds"], rows);
    }

    private static string? ConditionOf(double? bound) => bound is null ? null : Standings.Condition;

    private static IEnumerable<ExportFile> OutcomeFiles(V1.Created created, V1.Outcome outcome)
    {
        var catalogue = created.Spec.Catalogue.ToCore();
        var bidders = created.Spec.Bidders;
        NamedAward[] awards = [.. outcome.Awards.Zip(bidders, (award, bidder) => NamedAward.Of(bidder.Name, award))];

        yield return new("outcome.csv", path => WriteOutcomeCsv(path, awards, catalogue));
        yield return new("outcome.json", path => WriteOutcomeJson(path, created, outcome, awards));
        if (PurchaseSummary.Of(created.Spec, outcome) is { } purchase)
            yield return new("elsewhere.csv", path => WriteElsewhere(path, purchase.Elsewhere, catalogue));
    }

    private static void WriteElsewhere(string path, Bundle left, Catalogue catalogue)
    {
        var rows = left.Lots.Select(lot => Row(catalogue.Goods[lot.Good], lot.Count));
        Spreadsheet.Write(path, ["good", "units", "ceiling_price"], rows);

        static object?[] Row(Good good, int units) => [good.Name, units, good.CeilingPrice];
    }

    private static void WriteOutcomeCsv(string path, NamedAward[] awards, Catalogue catalogue)
    {
        var rows = awards.Select(award =>
            new object[] { award.Bidder, BundleText.Format(award.Bundle, catalogue), award.Value, award.Payment }
        );
        var words = Wording.Of(catalogue);
        Spreadsheet.Write(path, [words.Bidder, "bundle", words.Value, "payment"], rows);
    }

    private static void WriteOutcomeJson(string path, V1.Created created, V1.Outcome outcome, NamedAward[] awards)
    {
        var catalogue = created.Spec.Catalogue.ToCore();
        var standing = outcome.HasWelfareBound ? Standings.Of(outcome, created.Spec) : null;
        var purchase = PurchaseSummary.Of(created.Spec, outcome);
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
            Direction = purchase is null ? null : created.Spec.Direction.Spelling(),
            Awards = rows,
            Elsewhere = purchase is null ? null : BundleText.Counts(purchase.Elsewhere, catalogue),
            standing?.Welfare,
            standing?.WelfareBound,
            BoundHolds = ConditionOf(standing?.WelfareBound),
        };
        File.WriteAllText(path, JsonSerializer.Serialize(document, OutcomeJsonOptions));
    }
}
