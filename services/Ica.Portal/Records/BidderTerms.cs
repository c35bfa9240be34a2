using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Records;

/// <summary>What binds one bidder, a sentence each.</summary>
internal static class BidderTerms
{
    public static IEnumerable<string> Of(V1.BidderView view)
    {
        foreach (var limit in OfferText.Limits(view))
            yield return limit;

        if (view.Deposit > 0)
            yield return $"No bid may be above your deposit of {Money.AsStated(view.Deposit)}.";
        if (view.CurrencyUnit > 0)
            yield return Rounding(view);
        if ((ActivityText.RuleFor(view) ?? Eligibility(view.Activity)) is { } activity)
            yield return activity;
        if (view.ExtensionRights is { } rights)
            yield return Extensions(rights);

        foreach (var hours in ScheduleText.Terms(view.Schedule))
            yield return hours;

        if (view.RequiresApproval)
            yield return ActionText.ApprovalRule;
    }

    private static string Rounding(V1.BidderView view)
    {
        var direction = view.Direction == V1.Direction.Buy ? "up" : "down";
        return $"Amounts are rounded {direction} to a multiple of {(decimal)view.CurrencyUnit}.";
    }

    private static string? Eligibility(V1.Activity? activity) =>
        activity is { HasEligibility: true } ? $"Your eligibility, in points, is {activity.Eligibility}." : null;

    private static string Extensions(V1.ExtensionRights rights)
    {
        var length = DurationText.Format(rights.Length.ToTimeSpan());
        var use = rights.Left > 0 ? " One is used if a deadline passes before you confirm." : "";
        return $"You have {Counted.Of(rights.Left, "extension right")} of {length} left.{use}";
    }
}
