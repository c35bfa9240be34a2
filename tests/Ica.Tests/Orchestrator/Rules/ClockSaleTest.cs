using Grpc.Core;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>Clock auctions of two bidders for one each of A, B and C. Prices start at 10, and double.</summary>
public abstract class ClockSaleTest : ServerTest
{
    private protected static V1.AuctionSpec Spec(V1.ActivityRule rule = default, V1.SupplementaryCap cap = default) =>
        new()
        {
            Catalogue = new() { Goods = { "ABC".Select(name => new V1.Good { Name = $"{name}", ReservePrice = 10 }) } },
            Bidders =
            {
                new V1.Bidder { Name = "first" },
                new V1.Bidder { Name = "second" },
            },
            Mechanism = V1.Mechanism.Cca,
            PriceIncrement = 1,
            ActivityRule = rule,
            SupplementaryCap = cap,
        };

    /// <param name="goods">A letter for each good, as in "AC".</param>
    private protected static Bundle BundleOf(string goods) => Bundle.Of(goods.Select(name => name - 'A'));

    /// <param name="goods">Null for no answer.</param>
    private protected static V1.Submission Demand(int round, string goods)
    {
        var submission = new V1.Submission { Round = round, Confirm = true };
        if (goods is not null)
            submission.Answers.Add(new V1.Answer { QueryId = round, Demand = BundleOf(goods).ToMessage() });
        return submission;
    }

    private protected static V1.Submission Bids(int round, params (string Goods, double Amount)[] bids) =>
        new() { Round = round, Bids = { bids.Select(bid => new Report(BundleOf(bid.Goods), bid.Amount).ToMessage()) } };

    /// <summary>Plays one round, and waits for the next.</summary>
    private protected static async Task PlayAsync(LiveSale sale, int round, string first, string second)
    {
        await sale.RoundAsync(0, round);
        await sale.SubmitAsync(0, Demand(round, first));
        await sale.SubmitAsync(1, Demand(round, second));
        await sale.RoundAsync(0, round + 1);
    }

    /// <summary>Why the first bidder's submission is refused.</summary>
    private protected static async Task<string> RefusalOfAsync(LiveSale sale, V1.Submission submission)
    {
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, submission));
        return refusal.Status.Detail;
    }

    private protected async Task<string> ShownToFirstAsync(LiveSale sale)
    {
        var shown = await IcaAsync($"bidder show --token {sale.Tokens[0]}");
        return shown.Succeeded().Output;
    }
}
