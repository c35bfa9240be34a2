using Grpc.Core;
using Ica.Portal.Calls;
using Ica.Portal.Creating;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions;

/// <summary>The three steps to a sale: describe it, check and rehearse it, and invite its bidders.</summary>
internal sealed class NewPage : AuctioneerPage
{
    [BindProperty]
    public SaleForm Form { get; set; } = new();

    [BindProperty]
    public IFormFile? Upload { get; set; }

    public SaleReader Reader => field ??= new(Form);

    /// <summary>What the orchestrator understood. Set in the second step.</summary>
    public V1.CreateAuctionResponse? Checked { get; private set; }

    public string? RehearsalPath { get; private set; }

    /// <summary>Set in the third step.</summary>
    public InvitationList? Invitations { get; private set; }

    public bool OpensReadingChoices => Form.HasReadingChoices || RefusalNames(PlainWords.ReadingChoices);

    public bool OpensSettings => Form.Settings is not null || RefusalNames(SaleReader.SettingsSource);

    public IActionResult OnPostEdit() => Page();

    public Task<IActionResult> OnPostCheckAsync() => WithCheckedSaleAsync(_ => Task.FromResult<IActionResult>(Page()));

    public Task<IActionResult> OnPostRehearseAsync() => WithCheckedSaleAsync(RehearseAsync);

    public Task<IActionResult> OnPostStartAsync() => WithCheckedSaleAsync(StartAsync);

    private async Task<IActionResult> WithCheckedSaleAsync(Func<V1.AuctionSpec, Task<IActionResult>> act)
    {
        var spec = new V1.AuctionSpec();
        try
        {
            if (Upload is not null)
                await Form.KeepAsync(Upload, HttpContext.RequestAborted);

            spec = Reader.Read();
            Checked = await Auctions.CreateAuctionAsync(new() { Spec = spec, DryRun = true });
            return await act(spec);
        }
        catch (Exception error) when (Problem.BelongsInForm(error))
        {
            Refusal = error is RpcException { StatusCode: Grpc.Core.StatusCode.InvalidArgument } call
                ? PlainWords.OfRefusal(call.Status.Detail, spec)
                : PlainWords.Of(Problem.Of(error).Message);
            return Page();
        }
    }

    private async Task<IActionResult> RehearseAsync(V1.AuctionSpec spec)
    {
        var rehearsal = await CreateAsync(Rehearsal.Of(spec, Checked!.Auction.Spec.CurrencyUnit));
        RehearsalPath = Rehearsal.PathOf(rehearsal.Auction.Id);
        return Page();
    }

    /// <summary>A redirect cannot carry the tokens, so the links are the answer to the form itself.</summary>
    private async Task<IActionResult> StartAsync(V1.AuctionSpec spec)
    {
        var created = await CreateAsync(spec);
        if (created.Tokens.Count == 0)
            return Redirect($"/auctions/{created.Auction.Id}/invitations?repeated=true");

        Invitations = InvitationList.Of(created.Auction, created.Tokens, Request);
        return Page();
    }

    private async Task<V1.CreateAuctionResponse> CreateAsync(V1.AuctionSpec spec) =>
        await Auctions.CreateAuctionAsync(new() { Spec = spec, RequestId = Form.RequestIdFor(spec) });

    private bool RefusalNames(string part) => Refusal?.Contains(part, StringComparison.OrdinalIgnoreCase) == true;
}
