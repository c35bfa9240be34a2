namespace Ica.Orchestrator.Rules.Activity;

/// <summary>What one bidder may demand in a clock round, given its demands in the closed ones.</summary>
internal interface IActivityRule
{
    /// <summary>Why the demand is barred, in words for the bidder, or null. An empty one never is.</summary>
    string? Objection(Bundle demand);
}
