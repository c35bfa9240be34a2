using Grpc.Core;
using Ica.Portal.Pages.Shared;
using Ica.Portal.Safety;
using Ica.Portal.SigningIn;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Portal.Pages.Auctions;

/// <summary>A page under /auctions, for an auctioneer or an observer.</summary>
internal abstract class AuctioneerPage : SignedInPage
{
    private bool hasToken;

    public V1.Actor Caller { get; private set; } = new();

    /// <summary>False for an observer. The orchestrator enforces this; pages only hide what would be refused.</summary>
    public bool CanAct => Caller.Role == V1.Role.Auctioneer;

    public override IReadOnlyList<Link> Navigation =>
        CanAct ? [new("Sales", "/auctions"), new("New sale", "/auctions/new")] : [new("Sales", "/auctions")];

    public override SignedIn? Visitor => hasToken ? new(Caller.Name, "/sign-out") : null;

    protected CallInvoker Calls { get; private set; } = null!;

    protected V1.AuctionService.AuctionServiceClient Auctions => new(Calls);

    protected override string SignInPath => $"/sign-in?then={Uri.EscapeDataString(Request.Path)}";

    protected override async Task<bool> LoadAsync()
    {
        var token = Cookies.Find(HttpContext, TokenCookie.Auctioneer);
        hasToken = token is not null;

        var hosts = HttpContext.RequestServices.GetRequiredService<HostCheck>();
        if (!hasToken && !hosts.AdmitsWithoutKey(HttpContext))
            return false;

        Calls = Orchestrator.For(token ?? "", HttpContext);
        var reply = await Auctions.GetCallerAsync(new());
        Caller = reply.Caller;
        return true;
    }
}
