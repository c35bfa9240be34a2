using Ica.Files;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>
/// A file of bids. NAME-goods.csv beside it is its catalogue, and optima.csv may know its best total.
/// </summary>
internal sealed class SettlementInstance
{
    /// <summary>Its first two columns are an instance's name and the best total that anyone has found.</summary>
    private const string KnownTotalsFile = "optima.csv";

    public SettlementInstance(string path)
    {
        BidsPath = path;
        Name = Path.GetFileNameWithoutExtension(path);
        CataloguePath = FileBeside(Name + InstanceFiles.CatalogueSuffix);

        var catalogue = CataloguePath is null ? null : CatalogueFile.Read(CataloguePath, new Dialect());
        Request = ProblemFile.Read(TextFile.ReadBytes(path), path, new Dialect(), catalogue);
        Require.That(Request.Bidders.All(bidder => bidder.Model?.XorBids is not null), path, "must hold XOR bids");
        Mps = Solving.Export(new() { Request = Request, Format = V1.MipFormat.Mps }, default).Text;
        KnownTotal = ReadKnownTotal();
    }

    public string Name { get; }

    public string BidsPath { get; }

    public string? CataloguePath { get; }

    public V1.SolveRequest Request { get; }

    public string Mps { get; }

    /// <summary>0 if none is listed.</summary>
    public double KnownTotal { get; }

    /// <summary>The file itself, or a directory's .txt and .csv files of bids.</summary>
    public static IEnumerable<string> FilesAt(string path) =>
        Directory.Exists(path) ? Directory.GetFiles(path).Where(HoldsBids).Order(StringComparer.Ordinal) : [path];

    private static bool HoldsBids(string path) =>
        Path.GetExtension(path) is ".txt" or ".csv"
        && Path.GetFileName(path) != KnownTotalsFile
        && !path.EndsWith(InstanceFiles.CatalogueSuffix, StringComparison.Ordinal);

    private string? FileBeside(string name)
    {
        var path = Path.Combine(Path.GetDirectoryName(BidsPath) ?? "", name);
        return File.Exists(path) ? path : null;
    }

    private double ReadKnownTotal()
    {
        if (FileBeside(KnownTotalsFile) is not { } path)
            return 0;

        var rows = File.ReadLines(path).Select(line => line.Split(','));
        if (rows.FirstOrDefault(cells => cells[0] == Name) is not { } row)
            return 0;
        if (row.Length > 1 && double.TryParse(row[1], out var total))
            return total;
        throw new InputException(path, $"the second column must hold the best total of {Name}");
    }
}
