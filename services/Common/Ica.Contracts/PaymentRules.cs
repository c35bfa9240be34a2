namespace Ica.Contracts;

internal static class PaymentRules
{
    /// <summary>Whether the rule raises VCG payments until no coalition offers the seller more.</summary>
    public static bool SelectsCore(this V1.PaymentRule rule) =>
        rule is V1.PaymentRule.VcgNearest or V1.PaymentRule.VcgNearestWeighted;
}
