using Ica.Hosting;

namespace Ica.Orchestrator.Rules.Access;

/// <summary>Whom an auction belongs to.</summary>
internal static class Organisations
{
    /// <summary>A member's auction is its organisation's. Any other auctioneer may name one, or none.</summary>
    public static string OwnerOf(V1.AuctionSpec spec, Caller creator)
    {
        const string Field = "spec.organisation";
        Require.Text(spec.Organisation, Field);
        if (creator.Organisation is not { } own)
            return spec.Organisation;

        var namesNoOther = spec.Organisation is "" || spec.Organisation == own;
        Require.That(namesNoOther, Field, $"must be your own, {Require.Quote(own)}, or be left out");
        return own;
    }
}
