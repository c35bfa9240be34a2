using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ica.Tests.Pages;

public class RoundTests(Chromium chromium) : PageTest(chromium)
{
    [SkippableFact]
    public async Task Amounts_are_read_as_typed_and_own_bids_are_added_and_withdrawn()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2);
        spec.Bidders[0].Deposit = 5000;
        var (sale, bidder, round) = await OpenRoundAsync(spec);

        await round.StateAsync("Query 1", "1.200,50");
        await round.StateAsync("Query 2", "€1 200");
        await round.StateAsync("Query 3", "1,200");
        await round.StateAsync("Query 4", "<b>much</b>");
        await round.SeesAsync("Query 1", "Read as 1,200.50");
        await round.CheckAsync();
        await bidder.SeesAsync("Correct 2 entries");
        await round.SeesAsync("Query 4", "<b>much</b>");
        await Expect(round.Amount("Query 3")).ToBeFocusedAsync();
        await bidder.InspectAsync("round-values");

        await round.PressAsync("Query 3", "1,200.00");
        await round.StateAsync("Query 4", "");
        var bid = await round.AddBidAsync();
        await round.PickAsync(bid, "lot 3", units: 2);
        await round.StateAsync(bid, "9000");
        await round.SeesAsync(bid, "above your deposit");
        await bidder.InspectAsync("round-own-bid");
        await round.CheckAsync();
        await bidder.SeesAsync("Correct 1 error");
        await Expect(bidder.Button("Confirm")).ToHaveCountAsync(0);
        await bidder.InspectAsync("review-errors");

        await bidder.Link("Change my entries").ClickAsync();
        await round.WaitForFormAsync();
        await round.StateAsync(bid, "900");
        await CheckAndConfirmAsync(round);
        var sent = await sale.RoundAsync(bidder: 0);
        Assert.Equal([1200.5, 1200, 1200], sent.Answers.Select(answer => answer.Value));
        Assert.Equal(new Report(Bundle.Of(3, 3), 900).ToMessage(), Assert.Single(sent.Bids));
        Assert.Equal(0, await DraftsAsync(bidder));

        await round.OpenAsync();
        await round.PressAsync(bid, "Withdraw");
        await round.StateAsync("Query 1", "");
        await CheckAndConfirmAsync(round);
        var changed = await sale.RoundAsync(bidder: 0);
        Assert.Equal([2, 3], changed.Answers.Select(answer => answer.QueryId));
        Assert.Empty(changed.Bids);
    }

    [SkippableFact]
    public async Task Typed_work_survives_and_two_tabs_do_not_overwrite_each_other_unnoticed()
    {
        var (sale, bidder, round) = await OpenRoundAsync(LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2));
        var address = bidder.Page.Url;
        await Server.RestartAsync(whileDown: () => round.StateAsync("Query 1", "11"));
        await round.SeesAsync("Query 1", "Read as 11.00");

        await bidder.Page.Context.ClearCookiesAsync();
        await bidder.Page.ReloadAsync();
        await bidder.Field("Invitation link").FillAsync(sale.Tokens[0]);
        await bidder.Button("Enter the sale").ClickAsync();
        await round.OpenAsync();
        await Expect(round.Amount("Query 1")).ToHaveValueAsync("11");
        await round.CheckAsync();

        var otherTab = await bidder.NewTabAsync();
        var otherRound = new RoundPage(otherTab);
        await otherTab.Page.GotoAsync(address);
        await otherRound.StateAsync("Query 1", "22");
        await otherRound.StateAsync("Query 2", "23");
        await CheckAndConfirmAsync(otherRound);
        await otherTab.Page.CloseAsync();

        await round.ConfirmAsync();
        await bidder.SeesAsync("Your entries were changed elsewhere");
        await bidder.SeesAsync("22.00 for");
        await bidder.InspectAsync("review-overtaken");
        Assert.Equal(22, (await sale.RoundAsync(bidder: 0)).Answers[0].Value);

        await bidder.Link("Change my entries").ClickAsync();
        await bidder.SeesAsync("was changed elsewhere");
        await Expect(round.Amount("Query 1")).ToHaveValueAsync("11");
        await bidder.InspectAsync("round-overtaken");
        await CheckAndConfirmAsync(round);
        Assert.Equal(11, Assert.Single((await sale.RoundAsync(bidder: 0)).Answers).Value);

        await round.OpenAsync();
        await round.StateAsync("Query 2", "12");
        await sale.ConfirmAsync(bidder: 1, round: 1);
        await bidder.SeesAsync("Round 1 closed before you confirmed");
        await Expect(bidder.Page.GetByRole(AriaRole.Heading, new() { Name = "Round 2" })).ToBeVisibleAsync();
        Assert.Equal(0, await DraftsAsync(bidder));

        await round.CheckAsync();
        await Server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = sale.Id });
        await round.ConfirmAsync();
        await bidder.SeesAsync("has cancelled this sale");
        await bidder.InspectAsync("review-closed");
        await bidder.Page.GotoAsync(address);
        await bidder.InspectAsync("round-none");
    }

    [SkippableFact]
    public async Task A_clock_auction_is_played_by_keyboard_on_a_phone()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca, bidders: 2);
        spec.Learner = V1.Learner.Unspecified;
        spec.ClearInitialQueries();
        spec.ActivityRule = V1.ActivityRule.EligibilityPoints;
        spec.Bidders[0].Eligibility = 4;
        var sale = await CreateSaleAsync(spec);
        var bidder = await BidderAsync(sale.Tokens[0], Visitor.PhoneWidth);
        var round = new RoundPage(bidder, byKeyboard: true);

        await round.OpenAsync();
        await round.PickAsync("Your demand", "lot 0", units: 2);
        await round.PickAsync("Your demand", "lot 3", units: 3);
        await round.SeesAsync("Your demand", "Eligibility points: 5 of 4, which is 1 too many");
        await round.AnswerTruthfullyAsync(Value);
        await round.SeesAsync("Your demand", "This demand is a binding bid");
        await bidder.InspectAsync("round-demand");
        await CheckAndConfirmAsync(round);
        await sale.ConfirmAsync(bidder: 1, round: 1);

        await bidder.SeesAsync("Round 2 is open");
        await round.OpenAsync();
        await round.AnswerTruthfullyAsync(Value);
        await round.SeesAsync("Own bid 1", "(binding bid)");
        var bid = await round.AddBidAsync();
        await round.PickAsync(bid, "lot 1");
        await round.SeesAsync(bid, "(revealed preference, round 1)");
        await bidder.InspectAsync("round-supplementary");
        await round.PressAsync(bid, "Withdraw");
        await round.CheckAsync();
        await bidder.InspectAsync("review");
        await round.ConfirmAsync();

        var raised = Assert.Single((await sale.RoundAsync(bidder: 0)).Bids);
        Assert.Equal(Bundle.Of(0, 1, 2, 3), raised.Bundle.ToCore());
        Assert.Equal(Value(Bundle.Of(0, 1, 2, 3)), raised.Value);
    }

    [SkippableFact]
    public async Task A_supplier_answers_offers_with_costs()
    {
        var spec = OffersSpec(LiveSale.Spec().Catalogue.Goods);
        spec.Direction = V1.Direction.Buy;
        foreach (var good in spec.Catalogue.Goods)
            (good.ReservePrice, good.CeilingPrice) = (0, 40);
        var (sale, bidder, round) = await OpenRoundAsync(spec);

        await round.PlayAsync(Value);
        var choices = (await sale.RoundAsync(bidder: 0)).Answers.Select(answer => answer.Choice).ToArray();
        Assert.All(choices, choice => Assert.Equal(Value(choice.Bundle.ToCore()), choice.Value));
        await sale.ConfirmAsync(bidder: 1, round: 1);

        await bidder.SeesAsync("Round 2 is open");
        await round.OpenAsync();
        var bid = await round.AddBidAsync();
        foreach (var (good, units) in choices[0].Bundle.ToCore().Lots)
            await round.PickAsync(bid, $"lot {good}", units);
        await round.SeesAsync(bid, $"Your earlier bid of {choices[0].Value:N2}");
        await round.SeesAsync(bid, "Your cost");
        await bidder.InspectAsync("round-purchase");
    }

    [SkippableFact]
    public async Task Several_offers_of_a_thousand_goods_are_filtered_picked_and_sent()
    {
        const int Goods = 1000;
        var spec = OffersSpec(Enumerable.Range(0, Goods).Select(Licence));
        spec.Limits.Add(new V1.AllocationLimit { MaxUnits = 20 });
        var (sale, bidder, round) = await OpenRoundAsync(spec);
        var offers = (await sale.RoundAsync(bidder: 0)).Queries;
        Assert.True(offers.Count > 1, $"The round has {offers.Count} offers");
        Assert.True(await bidder.Page.Locator(".good").CountAsync() < Goods / 2);

        foreach (var offer in offers)
            await round.PressAsync($"Offer {offer.Id}", "Take nothing");

        await bidder.Page.EvaluateAsync("addEventListener('bundle', event => window.announced = event.detail.lots)");
        var last = offers[0].Offer.Available.Goods[^1];
        await round.Entry("Offer 1").GetByLabel("Filter goods").FillAsync($"LICENCE {last}");
        await round.PickAsync("Offer 1", $"Licence {last}");
        await round.SeesAsync("Offer 1", $"Price {offers[0].Offer.Prices.Amounts[last]:N2}");
        await round.SeesAsync("Offer 1", "Units in all: 1 of 20");
        Assert.Equal(last, await bidder.Page.EvaluateAsync<int>("announced[0].good"));
        await round.CheckAsync();
        await round.SeesAsync("Offer 1", "State your value for these goods, or take nothing");

        await Expect(round.Good("Offer 1", $"Licence {last}")).ToBeCheckedAsync();
        await round.StateAsync("Offer 1", "1,200.50");
        await round.SeesAsync("Offer 1", "Read as 1,200.50");
        await bidder.InspectAsync("round-offers");
        await CheckAndConfirmAsync(round);
        var answers = (await sale.RoundAsync(bidder: 0)).Answers;
        Assert.Equal(new Report(Bundle.Of(last), 1200.5).ToMessage(), answers[0].Choice);
        Assert.Equal(offers.Count, answers.Count);
    }

    private static double Value(Bundle bundle) => LiveSale.TrueValue(bidder: 0, bundle);

    private static V1.Good Licence(int number) =>
        new()
        {
            Name = $"Licence {number}",
            ReservePrice = 100 + number,
            Labels = { ["region"] = $"Region {number / 10}", ["band"] = number % 2 == 0 ? "700 MHz" : "3.6 GHz" },
        };

    private static V1.AuctionSpec OffersSpec(IEnumerable<V1.Good> goods) =>
        new()
        {
            Name = "Test sale",
            Catalogue = new() { Goods = { goods } },
            Bidders = { LiveSale.Spec(bidders: 2).Bidders },
            Mechanism = V1.Mechanism.Offers,
            Seed = LiveSale.Seed,
            Queries = 100,
        };

    private static async Task CheckAndConfirmAsync(RoundPage round)
    {
        await round.CheckAsync();
        await round.ConfirmAsync();
    }

    private static Task<int> DraftsAsync(Visitor bidder) => bidder.Page.EvaluateAsync<int>("localStorage.length");

    private async Task<(LiveSale Sale, Visitor Bidder, RoundPage Round)> OpenRoundAsync(V1.AuctionSpec spec)
    {
        var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(bidder: 0);
        var bidder = await BidderAsync(sale.Tokens[0]);
        var round = new RoundPage(bidder);
        await round.OpenAsync();
        return (sale, bidder, round);
    }
}
