using System.IO.Compression;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>The files of an export, as a browser downloads them.</summary>
internal static class SaleDownloads
{
    public static string Describe(ExportFile file) =>
        file.Name switch
        {
            ExportFiles.HistoryName => "The audit record: every question, bid and action, chained by hashes.",
            "report.html" => "The report: the result, the auctioneer's actions and the log, on one page.",
            "outcome.csv" => "Who wins what, and the payments.",
            "outcome.json" => "The outcome, for other programs.",
            "elsewhere.csv" => "What is left to get elsewhere.",
            "standing.csv" => "The best allocation found and its bound, after each round.",
            "demand.csv" => "The price of each good and the units chosen, in each round.",
            "public-key.pem" => "The key that verifies the receipts and the final record.",
            "final-record.txt" => "The signed statement of how the sale ended.",
            _ => "",
        };

    public static byte[] Bytes(ExportFile file)
    {
        using var folder = new TemporaryFolder();
        var path = folder.PathOf(file.Name);
        file.Write(path);
        return File.ReadAllBytes(path);
    }

    public static byte[] Archive(IEnumerable<ExportFile> files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in files)
            {
                using var entry = archive.CreateEntry(file.Name).Open();
                entry.Write(Bytes(file));
            }
        }

        return bytes.ToArray();
    }
}
