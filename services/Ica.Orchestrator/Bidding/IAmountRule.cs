namespace Ica.Orchestrator.Bidding;

/// <summary>
/// A rule that limits what one bidder may bid on a bundle. The same bounds refuse a submission, are shown to the
/// bidder, and are audited. Amounts are as the bidder states them, so in a purchase they are costs.
/// </summary>
internal interface IAmountRule
{
    /// <summary>Null if the rule sets no lowest amount for this bundle.</summary>
    Bound? Lowest(Bundle bundle) => null;

    /// <summary>Null if the rule sets no highest amount for this bundle.</summary>
    Bound? Highest(Bundle bundle) => null;
}

/// <summary>One end of the range of amounts that a bid may have.</summary>
/// <param name="Description">It ends the sentence "a bid of 7 is above ...", as "your deposit of 5" does.</param>
internal sealed record Bound(double Amount, V1.BoundRule Rule, string Description)
{
    /// <summary>The round from which the bound follows; 0 if there is none.</summary>
    public int Round { get; init; }

    /// <summary>How far beyond the amount a bid is still taken, to allow for rounding.</summary>
    public double Slack { get; init; }
}
