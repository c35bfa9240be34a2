namespace Ica.Valuation.Domains.Stress;

/// <param name="Mask">Bit j is set if item j is in the package.</param>
internal readonly record struct Package(int Mask, double Value);

/// <summary>Values a bundle at the best package that it holds in full.</summary>
internal sealed record PackageBidder(Package[] Packages) : TrueBidder(StressWorld.OnlyType.Name)
{
    public override double Value(ReadOnlySpan<int> counts)
    {
        var held = MaskOf(counts);
        var best = 0.0;
        foreach (var package in Packages)
        {
            if ((held & package.Mask) == package.Mask)
                best = Math.Max(best, package.Value);
        }

        return best;
    }
}
