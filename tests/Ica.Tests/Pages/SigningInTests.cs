namespace Ica.Tests.Pages;

public class SigningInTests(Chromium chromium) : PageTest(chromium)
{
    [SkippableFact]
    public async Task Wrong_keys_invitations_and_addresses_are_explained()
    {
        var visitor = await VisitorAsync();
        await visitor.Page.GotoAsync("/");
        await visitor.InspectAsync("start");

        await visitor.Link("Go to my sales").ClickAsync();
        await visitor.Field("Key").FillAsync("schlüssel");
        await visitor.Button("Sign in").ClickAsync();
        await visitor.SeesAsync("not a key of this server");
        await visitor.InspectAsync("sign-in-refused");

        await visitor.Page.GotoAsync("/join");
        await visitor.Field("Invitation link").FillAsync("cut-short");
        await visitor.Button("Enter the sale").ClickAsync();
        await visitor.SeesAsync("ask the auctioneer for a new one");
        await visitor.InspectAsync("join-refused");

        var missing = await visitor.Page.GotoAsync("/no/such/page");
        Assert.Equal(404, missing.Status);
        await visitor.InspectAsync("not-found");
    }

    [SkippableFact]
    public async Task A_bidder_stays_signed_in_and_follows_the_rounds_through_a_restart()
    {
        var sale = await CreateSaleAsync(LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2));
        var bidder = await BidderAsync(sale.Tokens[0]);
        await bidder.SeesAsync("Round 1");
        Assert.DoesNotContain(sale.Tokens[0], bidder.Page.Url);

        await Server.RestartAsync(whileDown: () => bidder.SeesAsync("The server does not answer"));
        await sale.ConfirmAsync(bidder: 0, round: 1);
        await sale.ConfirmAsync(bidder: 1, round: 1);

        await bidder.SeesAsync("Round 2");
    }

    [SkippableFact]
    public async Task Signing_out_ends_the_access()
    {
        var auctioneer = await AuctioneerAsync();

        await auctioneer.Button("Sign out").ClickAsync();
        await auctioneer.Link("Go to my sales").ClickAsync();

        await auctioneer.SeesAsync("Sign in as auctioneer");
    }
}
