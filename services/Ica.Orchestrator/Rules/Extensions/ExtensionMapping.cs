using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Extensions;

/// <summary>Maps extension rights to the messages of schedule.proto, and back.</summary>
internal static class ExtensionMapping
{
    public static V1.ExtensionRightsUsed ToMessage(ExtensionRightsUsed used) =>
        new()
        {
            Round = used.Round,
            Bidders = { used.Bidders },
            Deadline = used.Deadline.ToTimestamp(),
        };

    public static ExtensionRightsUsed ToDomain(V1.ExtensionRightsUsed used) =>
        new(used.Round, [.. used.Bidders], used.Deadline.ToDateTimeOffset());

    /// <summary>Null for a bidder who was granted none, so that it cannot tell whether a rival was.</summary>
    public static V1.ExtensionRights? RightsOf(int bidder, History history)
    {
        var rights = history.Sale.ExtensionRights;
        if (rights.Granted[bidder] == 0)
            return null;

        return new V1.ExtensionRights { Left = rights.LeftTo(bidder, history), Length = rights.Length.ToDuration() };
    }

    /// <summary>One count per bidder, or none in a sale without rights.</summary>
    public static IEnumerable<int> RightsLeft(History history)
    {
        var rights = history.Sale.ExtensionRights;
        return rights.AreGranted ? history.Sale.Bidders.Select(bidder => rights.LeftTo(bidder, history)) : [];
    }

    public static IEnumerable<string> NamesInExtraTime(History history)
    {
        var bidders = history.OpenRound?.ExtraTime?.Bidders.Order().ToArray() ?? [];
        return bidders.Select(bidder => history.Sale.BidderNames[bidder]);
    }
}
