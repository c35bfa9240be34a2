using Google.Protobuf.WellKnownTypes;
using Ica.Files;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class ExtendPage : ActionPage
{
    public override SaleAction Action => SaleAction.Extend;

    /// <summary>The round that was open when the form was shown.</summary>
    [BindProperty]
    public int Round { get; set; }

    [BindProperty]
    public string? Extension { get; set; }

    protected override async Task ActAsync()
    {
        Require.That(Round == Sale.Round, "", $"round {Round} has closed meanwhile, and nothing was extended");

        var length = LengthOf(Extension ?? "");
        var request = new V1.ExtendRoundRequest
        {
            AuctionId = Sale.Id,
            Extension = length.ToDuration(),
            Reason = Reason,
            RequestId = RequestIdFor($"{Round} {length}"),
        };
        await Auctions.ExtendRoundAsync(request);
    }

    /// <summary>Files take a bare number as seconds, which few would mean here.</summary>
    private static TimeSpan LengthOf(string typed)
    {
        var hasUnit = typed.Any(char.IsLetter);
        if (hasUnit && DurationText.Parse(typed) is { Ticks: > 0 } length)
            return length;

        throw new InputException("", "give a length of time with its unit, such as 30 min or 2 hours");
    }
}
