using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Files;
using Ica.Portal.Live;
using Ica.Portal.Pages.Shared;
using Ica.Portal.Records;
using Ica.Portal.SigningIn;

namespace Ica.Portal.Pages.Bidder;

/// <summary>A page under /bidder/{seat}. All that it knows comes from the bidder's own view.</summary>
internal abstract class BidderPage : SignedInPage
{
    public Seat Seat => new((string)RouteData.Values["seat"]!);

    public V1.BidderView View { get; private set; } = new();

    public Wording Words => Wording.Of(View.Direction);

    public NextStep Next => NextStep.Of(View, Seat, ServerTime);

    public bool HasEnded =>
        View.State is V1.AuctionState.Finished or V1.AuctionState.Cancelled or V1.AuctionState.Failed;

    public override IReadOnlyList<Link> Navigation =>
        [
            new("Overview", Seat.Path),
            HasEnded ? new("Result", $"{Seat.Path}/result") : new("Bid", $"{Seat.Path}/round"),
            new("Goods", $"{Seat.Path}/goods"),
            new("History", $"{Seat.Path}/history"),
        ];

    public override SignedIn Visitor => new(View.Bidder, $"{Seat.Path}/sign-out");

    public override Following? Following => new($"{Seat.Path}/changes", VersionOf(View), Stage);

    protected V1.BidderService.BidderServiceClient Bidder { get; private set; } = null!;

    protected override string SignInPath => "/join?again=true";

    /// <summary>When this changes, the page is loaded again.</summary>
    protected virtual string Stage => $"{View.State} {View.OpenRound?.Round}";

    protected static string VersionOf(V1.BidderView view) => Convert.ToHexString(SHA256.HashData(view.ToByteArray()));

    protected override async Task<bool> LoadAsync()
    {
        if (Cookies.Find(HttpContext, TokenCookie.Of(Seat)) is not { } token)
            return false;

        Bidder = new(Orchestrator.For(token, HttpContext));
        var reply = await Bidder.GetViewAsync(new());
        View = reply.View;
        ServerTime = reply.ServerTime?.ToDateTimeOffset() ?? ServerTime;
        return true;
    }
}
