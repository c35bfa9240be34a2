using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Specs;

namespace Ica.Orchestrator.Rules.Extensions;

/// <summary>A right gives extra time to a bidder who has not confirmed by the deadline, at most once a round.</summary>
/// <param name="Granted">How many rights each bidder starts with.</param>
/// <param name="Length">The extra time, on the sale's clock.</param>
internal sealed record ExtensionRights(IReadOnlyList<int> Granted, TimeSpan Length)
{
    private const int MostPerBidder = 100;

    private static readonly TimeSpan UsualLength = TimeSpan.FromMinutes(30);

    public bool AreGranted => Granted.Any(count => count > 0);

    public static ExtensionRights Of(V1.AuctionSpec spec)
    {
        var granted = spec.Bidders.Select(bidder => bidder.IsRemote() ? GrantedTo(bidder, spec) : 0);
        return new ExtensionRights([.. granted], spec.ExtensionLength?.ToTimeSpan() ?? TimeSpan.Zero);
    }

    public static void Resolve(V1.AuctionSpec spec)
    {
        CheckedCount(spec.ExtensionRights);
        Require.Each(spec.Bidders, "bidders", bidder => CheckedCount(bidder.ExtensionRights));

        var hasRights = spec.ExtensionRights > 0 || spec.Bidders.Any(bidder => bidder.ExtensionRights > 0);
        if (!hasRights)
        {
            Require.That(spec.ExtensionLength is null, "extension_length", "needs extension_rights above 0");
            return;
        }

        spec.ExtensionLength ??= UsualLength.ToDuration();
        spec.ExtensionLength.Checked(1, SpecResolver.LongestRoundSeconds, "extension_length");
    }

    public int LeftTo(int bidder, History history)
    {
        if (Granted[bidder] == 0)
            return 0;

        var rounds = history.ClosedRounds.Append(history.OpenRound);
        return Granted[bidder] - rounds.Count(round => round?.GivesExtraTimeTo(bidder) == true);
    }

    /// <summary>
    /// The rights that are used as the open round's deadline passes, or null if it closes. Extra time counts from now,
    /// so a server that acts late takes none of it away.
    /// </summary>
    public ExtensionRightsUsed? UseAt(DateTimeOffset now, History history)
    {
        if (history.OpenRound is not { ExtraTime: null } round)
            return null;

        int[] users = [.. round.StillAwaited.Where(bidder => LeftTo(bidder, history) > 0)];
        return users is [] ? null : new ExtensionRightsUsed(round.Number, users, history.Sale.Clock.After(now, Length));
    }

    private static int GrantedTo(V1.Bidder bidder, V1.AuctionSpec spec) =>
        bidder.HasExtensionRights ? bidder.ExtensionRights : spec.ExtensionRights;

    private static int CheckedCount(int count) => Require.InRange(count, 0, MostPerBidder, "extension_rights");
}
