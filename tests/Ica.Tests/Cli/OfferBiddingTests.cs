using Grpc.Core;
using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>A bidder's commands in a sale by offers. Each test starts in round 1, which offers all goods.</summary>
public sealed class OfferBiddingTests : IAsyncLifetime
{
    private TestServer server;
    private LiveSale sale;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync();
        sale = await LiveSale.CreateAsync(server.Client, server.Address, OfferSales.Spec(bidders: 2));
        await sale.RoundAsync(0);
    }

    public async Task DisposeAsync()
    {
        await sale.DisposeAsync();
        await server.DisposeAsync();
    }

    [Fact]
    public async Task Taking_nothing_differs_from_silence()
    {
        var silent = await BidderAsync("show");
        await BidderAsync("answer --query 1 --bundle nothing");
        var declined = await BidderAsync("show");
        var withdrawn = await BidderAsync("withdraw --query 1");

        Assert.Contains("You have not answered.", silent.Output);
        Assert.Contains("at most 4 units in all", silent.Output);
        Assert.Contains("You take nothing.", declined.Output);
        Assert.Contains("Withdrew your choice from offer 1: nothing", withdrawn.Output);
        Assert.Empty((await sale.RoundAsync(0)).Answers);
    }

    [Fact]
    public async Task A_withdrawal_by_bundle_takes_back_the_choice_and_the_own_bid()
    {
        await BidderAsync("answer --query 1 --value 20 --bundle", "lot 1");
        await BidderAsync("bid --value 30 --bundle", "lot 1");

        var withdrawn = await BidderAsync("withdraw --bundle", "lot 1");

        var round = await sale.RoundAsync(0);
        Assert.Contains("Withdrew your choice from offer 1: lot 1 at 20.00", withdrawn.Succeeded().Output);
        Assert.Empty(round.Answers);
        Assert.Empty(round.Bids);
    }

    [Fact]
    public async Task A_value_below_the_price_is_a_bid_with_a_warning_and_can_be_corrected()
    {
        string[] arguments = ["bidder", "--server", server.Address, "--token", sale.Tokens[0]];

        var typed = await Command.TypeAsync("lot 9\nlot 1\n0.5\nlot 1 = 50\n", default, arguments);

        Assert.Contains("is not in the catalogue", typed.Error);
        Assert.Contains("warning: your value of 0.50 for lot 1 is below its price of 1.0", typed.Error);
        Assert.Equal(50, (await sale.RoundAsync(0)).Answers[0].Choice.Value);
    }

    [Fact]
    public async Task An_earlier_value_need_not_be_repeated_and_a_lower_one_is_warned_of()
    {
        var unvalued = await BidderAsync("answer --query 1 --bundle", "lot 1");
        await BidderAsync("answer --query 1 --value 20 --bundle", "lot 1");
        await sale.ConfirmAsync(0, round: 1);
        await sale.SubmitAsync(1, OfferSales.TrueSubmission(1, await sale.ViewAsync(1, _ => true)));
        var offer = (await sale.RoundAsync(0, number: 2)).Queries.First(query => query.Offer is not null);

        var repeated = await BidderAsync($"answer --query {offer.Id} --bundle", "lot 1");
        var lowered = await BidderAsync($"answer --query {offer.Id} --value 19 --bundle", "lot 1");

        unvalued.Refused("value: is needed");
        Assert.Contains("lot 1 at 20.00", repeated.Succeeded().Output);
        Assert.Contains("is below your bid of 20.00 on it, which stays binding", lowered.Succeeded().Error);
    }

    [Fact]
    public async Task A_choice_outside_the_offer_is_refused_and_wins_as_an_own_bid()
    {
        const double HighBid = 1000;
        Bundle wanted = null;

        await Task.WhenAll(sale.PlayAsync(0, PlayRoundAsync), sale.PlayTruthfullyAsync(1));

        var view = await sale.ViewAsync(0, view => view.Award is not null);
        Assert.Equal(wanted, view.Award.Bundle.ToCore());
        Assert.Equal(HighBid, view.Award.Value);

        async Task PlayRoundAsync(V1.BidderView view)
        {
            var catalogue = view.Catalogue.ToCore();
            var offers = view.OpenRound.Queries.Where(query => query.Offer is not null);
            foreach (var query in offers.TakeWhile(_ => wanted is null))
            {
                var allowed = Markets.AllBundles(catalogue).Where(bundle => bundle.Size <= OfferSales.MostUnits);
                wanted = allowed.FirstOrDefault(bundle => !bundle.FitsIn(query.Offer.Available.ToCore()));
                if (wanted is not null)
                    await ChooseAndThenBidAsync(view, query.Id);
            }

            await sale.SubmitAsync(0, OfferSales.TrueSubmission(0, view));
        }

        async Task ChooseAndThenBidAsync(V1.BidderView view, int queryId)
        {
            var goods = BundleText.Format(wanted, view.Catalogue.ToCore());
            var answer = new V1.Answer { QueryId = queryId, Choice = new Report(wanted, HighBid).ToMessage() };
            var submission = new V1.Submission { Round = view.OpenRound.Round, Answers = { answer } };

            await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, submission));
            var chosen = await BidderAsync($"answer --query {queryId} --value {HighBid} --bundle", goods);
            chosen.Refused("make it a bid of your own");
            var bid = await BidderAsync($"bid --value {HighBid} --bundle", goods);
            bid.Succeeded();
        }
    }

    [Fact]
    public async Task A_silent_bidder_wins_nothing_and_learns_nothing_of_its_rival()
    {
        var watching = sale.WatchAsync(0).ToArrayAsync().AsTask();

        var silence = sale.PlayAsync(0, view => sale.ConfirmAsync(0, view.OpenRound.Round));
        await Task.WhenAll(silence, sale.PlayTruthfullyAsync(1));

        var views = (await watching).Select(news => news.View).ToArray();
        var auction = new Transcript(await server.EventsAsync(sale.Id));
        Assert.True(auction.Awards[0].Bundle.IsEmpty);
        Assert.False(auction.Awards[1].Bundle.IsEmpty);

        // A suggestion comes from the bidder's own answers, and this one gave none.
        var offers = auction.Queries(0).Select(query => query.Offer).OfType<V1.Offer>();
        Assert.All(offers, offer => Assert.True(offer.Suggestion.ToCore().IsEmpty));
        var shown = string.Concat(views.Select(view => view.ToString()));
        string[] secrets = ["rival-1", "welfare", "\"value\"", $"{LiveSale.Seed}"];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, shown));
    }

    private Task<Command> BidderAsync(string words, params string[] more) =>
        Command.RunAsync($"bidder {words}", [.. more, "--server", server.Address, "--token", sale.Tokens[0]]);
}
