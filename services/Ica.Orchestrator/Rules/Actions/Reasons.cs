namespace Ica.Orchestrator.Rules.Actions;

internal static class Reasons
{
    /// <summary>An action that touches bids or the outcome must say why.</summary>
    public static void Check(string reason)
    {
        Require.That(!string.IsNullOrWhiteSpace(reason), "reason", "is required");
        Require.Text(reason, "reason");
    }
}
