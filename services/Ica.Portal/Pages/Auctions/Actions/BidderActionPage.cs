using Ica.Hosting;

namespace Ica.Portal.Pages.Auctions.Actions;

/// <summary>An action under /auctions/{id}/bidders/{position}.</summary>
internal abstract class BidderActionPage : ActionPage
{
    public V1.BidderView View { get; private set; } = new();

    public override string? Obstacle => Action.ObstacleFor(Sale, View);

    public override string BackPath => $"{SalePath}/bidders/{Position}";

    private int Position => int.Parse((string)RouteData.Values["position"]!);

    protected override async Task<bool> LoadAsync()
    {
        if (!await base.LoadAsync())
            return false;

        if (Sale.Spec.Bidders.ElementAtOrDefault(Position) is not { } bidder)
            throw Errors.Of(Grpc.Core.StatusCode.NotFound, $"the sale has no such {Words.Bidder}");

        var reply = await Auctions.GetBidderViewAsync(new() { AuctionId = Sale.Id, Bidder = bidder.Name });
        View = reply.View;
        return true;
    }
}
