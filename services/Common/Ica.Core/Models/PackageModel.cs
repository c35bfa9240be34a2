namespace Ica.Core.Models;

/// <summary>
/// A bundle is worth the best package within it, less <paramref name="DisposalCost"/> for each further unit.
/// </summary>
internal sealed record PackageModel(Report[] Packages, double DisposalCost) : ValueModel
{
    // v(x) = max(0, max over packages p within x of v(p) + cost |p|) - cost |x|
    public override double Value(Bundle bundle)
    {
        var packagesWithin = Packages.Where(package => package.Bundle.FitsIn(bundle));
        var gains = packagesWithin.Select(package => package.Value + DisposalCost * package.Bundle.Size);
        var bestGain = gains.Append(0).Max();
        return bestGain - DisposalCost * bundle.Size;
    }
}
