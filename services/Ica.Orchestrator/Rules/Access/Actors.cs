using Ica.Hosting;
using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Extensions;

namespace Ica.Orchestrator.Rules.Access;

/// <summary>How records name a caller.</summary>
internal static class Actors
{
    /// <summary>An auction that an earlier release began stays one which that release can export and audit.</summary>
    public static bool AreKeptIn(History history) =>
        history.LastEvent == 0 || history.Sale.Rules >= RulesVersion.Regulated;

    /// <summary>Null for what the clock and the rules bring about, even if that happens during a call.</summary>
    public static V1.Actor? Of(AuctionEvent happened, Caller? caller, History before)
    {
        var isAutomatic =
            happened is RoundClosed or Finished or ExtensionRightsUsed or RoundExtended { OutageEnd: not null };
        var isUnknownToEarlierReleases = happened is ActionEvent or ReportsReceived { AuctioneersReason: not null };
        var isKept = AreKeptIn(before) || isUnknownToEarlierReleases;
        if (caller is null || isAutomatic || !isKept)
            return null;

        return caller is BidderCaller bidder
            ? new V1.Actor { Role = V1.Role.Bidder, Name = before.Sale.BidderNames[bidder.Bidder] }
            : Of(caller);
    }

    /// <param name="caller">An auctioneer or an observer.</param>
    public static V1.Actor Of(Caller caller) =>
        new()
        {
            Role = caller.Role == Role.Observer ? V1.Role.Observer : V1.Role.Auctioneer,
            Name = caller.Name,
            Subject = caller.Subject,
            Organisation = caller.Organisation ?? "",
        };
}
