using Ica.Valuation;
using Ica.Valuation.Worlds;

namespace Ica.Tests.Valuation;

internal static class TestWorlds
{
    public static World Draw(V1.Domain domain, long seed, V1.Variant variant = default)
    {
        var instance = new V1.Instance
        {
            Domain = domain,
            Variant = variant,
            Seed = seed,
        };
        return Instances.Draw(instance);
    }

    public static double Welfare(World world) => world.Optimum(withPayments: false, default).Sum(award => award.Value);

    /// <summary>A bundle as SATS writes it: one digit per item.</summary>
    public static Bundle BundleOfDigits(string digits) => Bundle.FromCounts([.. digits.Select(digit => digit - '0')]);
}
