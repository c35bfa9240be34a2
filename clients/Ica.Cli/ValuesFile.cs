using Ica.Files;

namespace Ica.Cli;

/// <summary>A bid file that stands for the true values of simulated bidders.</summary>
/// <param name="CataloguePath">The goods of a bid table, if they are given.</param>
internal sealed record ValuesFile(string FilePath, string? CataloguePath, Dialect Dialect)
{
    public void ApplyTo(V1.Instance instance)
    {
        var catalogue = CataloguePath is null ? null : CatalogueFile.Read(CataloguePath, Dialect);
        var file = ProblemFile.Read(TextFile.ReadBytes(FilePath), FilePath, Dialect, catalogue);

        var holdsOrBids = file.Bidders.Any(bidder => bidder.Model?.OrBids is not null);
        Require.That(!holdsOrBids, FilePath, "holds OR bids, and only XOR bids can serve as true values");
        var holdsBids = file.Bidders.All(bidder => bidder.Model?.XorBids is not null);
        Require.That(holdsBids, FilePath, "holds value models, and only bids can serve as true values");
        var isWhole = file.Problems.All(problem => problem.AbsentBidders.Count + problem.Exclusions.Count == 0);
        Require.That(isWhole, FilePath, "leaves out bidders or bundles, which a simulation cannot do");

        instance.Domain = V1.Domain.Bids;
        instance.Source = Path.GetFileName(FilePath);
        instance.Catalogue = file.Catalogue;
        instance.Bidders.Clear();
        instance.Bidders.AddRange(file.Bidders);
    }
}
