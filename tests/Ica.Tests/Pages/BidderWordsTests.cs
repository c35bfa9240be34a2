using System.Text;
using Ica.Files;
using Ica.Portal.Records;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Http;

namespace Ica.Tests.Pages;

/// <summary>What a bidder's pages say in the cases that are slow to reach in a browser.</summary>
public class BidderWordsTests
{
    [Theory]
    [InlineData(V1.AuctionState.Computing, 0, "The first round is being prepared")]
    [InlineData(V1.AuctionState.Computing, 3, "Round 3 has closed")]
    [InlineData(V1.AuctionState.Paused, 3, "The sale is paused")]
    [InlineData(V1.AuctionState.Failed, 3, "The sale could not be completed")]
    public void Without_an_open_round_nothing_is_due(V1.AuctionState state, int roundsOpened, string title)
    {
        var view = new V1.BidderView { State = state, RoundsOpened = roundsOpened };

        var step = NextStep.Of(view, Seat.Of(view), DateTimeOffset.UnixEpoch);

        Assert.Equal((title, false, null), (step.Title, step.NeedsBidder, step.Due));
    }

    [Fact]
    public void A_supplier_is_paid_above_its_cost()
    {
        var view = ViewOf(
            new V1.Good
            {
                Name = "Lane",
                Units = 3,
                CeilingPrice = 50,
            }
        );
        view.Direction = V1.Direction.Buy;
        view.Award = new()
        {
            Bundle = new() { Goods = { 0 }, Counts = { 2 } },
            Value = 70.125,
            Payment = 90.1,
        };

        (string, string)[] expected =
        [
            ("You are paid", "90.100"),
            ("Your stated cost", "70.125"),
            ("Above your cost by", "19.975"),
            ("Ceiling price", "100.000"),
        ];
        Assert.Equal(expected, new OwnResult(view).Figures());
    }

    [Fact]
    public void A_loser_with_a_negative_payment_is_told_that_it_is_paid()
    {
        var view = ViewOf(new V1.Good { Name = "North" });
        view.Award = new() { Payment = -4 };

        Assert.Equal([("You are paid", "4.00")], new OwnResult(view).Figures());
    }

    [Theory]
    [InlineData("bundle;value\nNorth;1,5", "row 2: value")]
    [InlineData("bundle,value\nNorth,1\nSouth,2", "row 3")]
    [InlineData("bundle,worth to us\nNorth,1", "call it value")]
    [InlineData("bundle,value\n\u00D1\u00E5\u00E2\u00E5\u00F0,1", "save it as UTF-8")]
    [InlineData("round,bundle,value\n7,North,1", "for round 7")]
    [InlineData("", "is empty")]
    public async Task A_refused_upload_names_its_cause_and_no_option_of_the_command_line(string text, string cause)
    {
        var view = ViewOf(new V1.Good { Name = "North" });
        view.OpenRound = new() { Round = 1 };
        using var content = new MemoryStream(Encoding.Latin1.GetBytes(text));
        var file = new FormFile(content, baseStreamOffset: 0, content.Length, "file", "bids.csv");
        var form = new SheetForm(file, Round: 1, SheetVersion: 0, DecimalMark.Point, ReplacesAll: false);

        var refusal = await Assert.ThrowsAsync<InputException>(() => UploadedSheet.ReadAsync(form, view, default));

        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain("--", refusal.Message);
    }

    private static V1.BidderView ViewOf(V1.Good good) => new() { Catalogue = new() { Goods = { good } } };
}
