using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>Bounds announcements, since every view of a bidder carries all of its own.</summary>
internal static class Announcements
{
    private const int MostCharacters = 2000;
    private const int MostPerAudience = 200;

    public static bool IsRepeat(History history, Announced announced)
    {
        var earlier = history.Notices.Events<Announced>();
        return announced.RequestId is ""
            ? earlier.LastOrDefault() == announced
            : earlier.Any(other => other.RequestId == announced.RequestId);
    }

    /// <summary>Throws unless the history can take the announcement.</summary>
    public static void Check(History history, Announced announced)
    {
        Require.That(!string.IsNullOrWhiteSpace(announced.Text), "text", "is required");
        Require.AtMost(announced.Text.Length, MostCharacters, "text", "characters");

        var earlier = history.Notices.Events<Announced>().Count(other => other.Bidder == announced.Bidder);
        var audience = announced.Bidder is null ? "all bidders" : "one bidder";
        Require.AtMost(earlier + 1, MostPerAudience, "text", $"announcements to {audience}");
    }
}
