using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>Extension rights in words. Each list of sentences is empty where there are no rights.</summary>
internal static class ExtensionText
{
    public static IEnumerable<string> Terms(V1.AuctionSpec spec)
    {
        if (spec.ExtensionLength is null)
            yield break;

        var length = DurationText.Format(spec.ExtensionLength.ToTimeSpan());
        var common = $"{spec.ExtensionRights} per {Wording.Of(spec.Direction).Bidder}";
        var exceptions = spec.Bidders.Where(bidder => bidder.HasExtensionRights);
        var own = exceptions.Select(bidder => $"{bidder.Name} has {bidder.ExtensionRights}");
        yield return $"Extension rights of {length} each: {string.Join("; ", own.Prepend(common))}.";
    }

    public static IEnumerable<string> Status(V1.Auction auction)
    {
        if (auction.BiddersInExtraTime.Count > 0)
            yield return $"Using an extension right: {string.Join(", ", auction.BiddersInExtraTime)}";

        var left = auction.Spec.Bidders.Zip(auction.ExtensionRightsLeft, (bidder, count) => $"{bidder.Name} {count}");
        if (auction.ExtensionRightsLeft.Count > 0 && auction.Outcome is null)
            yield return $"Extension rights left: {string.Join(", ", left)}";
    }

    public static IEnumerable<string> Status(V1.BidderView view)
    {
        if (view is not { ExtensionRights: { } rights, OpenRound: not null })
            yield break;

        var length = DurationText.Format(rights.Length.ToTimeSpan());
        yield return $"You have {Counted.Of(rights.Left, "extension right")} of {length} left.";
    }

    public static string Describe(V1.ExtensionRightsUsed used, V1.AuctionSpec spec)
    {
        var names = string.Join(", ", used.Bidders.Select(bidder => spec.Bidders[bidder].Name));
        return $"{names} used an extension right, until {ScheduleText.Time(used.Deadline, spec.Schedule)}";
    }
}
