using Grpc.Core;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class CheckTests : ServerTest
{
    private const double Deposit = 40;

    [Theory]
    [InlineData(V1.Mechanism.Pvm, V1.Direction.Sell)]
    [InlineData(V1.Mechanism.Cca, V1.Direction.Sell)]
    [InlineData(V1.Mechanism.Offers, V1.Direction.Sell)]
    [InlineData(V1.Mechanism.Offers, V1.Direction.Buy)]
    public async Task Check_and_submit_agree_on_random_batches(V1.Mechanism mechanism, V1.Direction direction)
    {
        const int BatchesPerRound = 40;
        var rng = Rng.For(LiveSale.Seed, "batches", (int)mechanism);
        await using var sale = await CreateSaleAsync(SpecOf(mechanism, direction));
        var wereTaken = new HashSet<bool>();

        for (var round = 1; round <= 2; round++)
        {
            await sale.RoundAsync(0, round);
            for (var batch = 0; batch < BatchesPerRound; batch++)
                wereTaken.Add(await CheckAndSubmitAsync(sale, rng));

            await sale.ConfirmAsync(1, round);
            await sale.ConfirmAsync(0, round);
        }

        Assert.Equal(2, wereTaken.Count);
    }

    [Fact]
    public async Task Every_error_is_told_with_its_place_in_the_batch_as_sent()
    {
        await using var sale = await CreateSaleAsync(SpecOf(V1.Mechanism.Pvm));
        await sale.RoundAsync(0);
        var batch = Values((1, -1), (99, 5), (2, 41), (3, 5), (3, 6));
        batch.WithdrawnAnswers.Add(4);

        var check = await CheckAsync(sale, batch);

        string[] fields =
        [
            "answers[0].value",
            "answers[1].query_id",
            "answers[2].value",
            "answers[4]",
            "withdrawn_answers[0]",
        ];
        var errors = check.Errors.OrderBy(error => error.Field, StringComparer.Ordinal);
        Assert.Equal(fields.Select(field => $"submission.{field}"), errors.Select(error => error.Field));
        Assert.Equal([1, 99, 2, 3, 4], errors.Select(error => error.QueryId));
    }

    [Theory]
    [InlineData(30, V1.WarningKind.FarAboveOthers)]
    [InlineData(0.3, V1.WarningKind.FarBelowOthers)]
    [InlineData(6, null)]
    [InlineData(0, null)]
    public async Task A_slipped_digit_is_warned_of(double perUnit, V1.WarningKind? kind)
    {
        await using var sale = await CreateSaleAsync(LiveSale.Spec());
        var round = await sale.RoundAsync(0);
        int[] sizes = [.. round.Queries.Select(query => query.Bundle.ToCore().Size)];
        var batch = Values((1, 2.5 * sizes[0]), (2, perUnit * sizes[1]), (3, 3 * sizes[2]), (4, 4 * sizes[3]));

        var check = await CheckAsync(sale, batch);

        Assert.Equal(kind, check.Warnings.SingleOrDefault()?.Kind);
        Assert.All(check.Warnings, warning => Assert.Equal(2, warning.Entry.QueryId));
    }

    [Fact]
    public async Task Silence_is_warned_of_on_confirming_and_so_is_demanding_nothing()
    {
        await using var sale = await CreateSaleAsync(SpecOf(V1.Mechanism.Cca));
        await sale.RoundAsync(0);

        var looking = await CheckAsync(sale, new() { Round = 1 });
        var confirming = await CheckAsync(sale, new() { Round = 1, Confirm = true });
        var leaving = await CheckAsync(sale, Demand(Bundle.Empty));

        Assert.Empty(looking.Warnings);
        Assert.Equal(V1.WarningKind.Unanswered, Assert.Single(confirming.Warnings).Kind);
        Assert.Equal(V1.WarningKind.TakesNothing, Assert.Single(leaving.Warnings).Kind);
        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => CheckAsync(sale, new() { Round = 2 }));
    }

    [Fact]
    public async Task Each_end_of_a_range_names_its_rule_and_each_bid_past_one_is_an_error()
    {
        await using var sale = await CreateSaleAsync(SpecOf(V1.Mechanism.Cca));
        await sale.RoundAsync(0);
        await sale.SubmitAsync(0, Demand(Bundle.Of(1)));
        await sale.ConfirmAsync(0, round: 1);
        await sale.ConfirmAsync(1, round: 1);
        await sale.RoundAsync(0, number: 2);

        // All prices were 1, so lot 2 is capped at the bid on lot 1, and lots 2 and 3 at one more.
        Report[] bids = [new(Bundle.Of(1), 10), new(Bundle.Of(2), 12), new(Bundle.Of(2, 3), 12)];
        var check = await CheckAsync(sale, new() { Round = 2, Bids = { bids.Select(bid => bid.ToMessage()) } });

        Assert.Equal(["submission.bids[1].value", "submission.bids[2].value"], check.Errors.Select(e => e.Field));
        Assert.Equal([Deposit, 10, 11], check.Entries.Select(entry => entry.Highest.Amount));
        Assert.Equal(V1.BoundRule.Deposit, check.Entries[0].Highest.Rule);
        Assert.Equal(V1.BoundRule.RevealedPreference, check.Entries[1].Highest.Rule);
        Assert.Equal(1, check.Entries[1].Highest.Round);
    }

    [Fact]
    public async Task A_repeat_has_no_errors_since_submit_takes_it()
    {
        await using var sale = await CreateSaleAsync(SpecOf(V1.Mechanism.Pvm));
        await sale.RoundAsync(0);
        var withdrawal = new V1.Submission { Round = 1, WithdrawnAnswers = { 1 } };
        await sale.SubmitAsync(0, Values((1, 5)));
        await sale.SubmitAsync(0, withdrawal);

        Assert.Empty((await CheckAsync(sale, withdrawal)).Errors);
    }

    private static V1.AuctionSpec SpecOf(V1.Mechanism mechanism, V1.Direction direction = V1.Direction.Sell)
    {
        var spec = mechanism == V1.Mechanism.Offers ? OfferSales.Spec(2) : LiveSale.Spec(mechanism, bidders: 2);
        spec.Direction = direction;
        if (direction == V1.Direction.Sell)
        {
            spec.Bidders[0].Deposit = Deposit;
            return spec;
        }

        foreach (var good in spec.Catalogue.Goods)
        {
            good.ReservePrice = 0;
            good.CeilingPrice = 10;
        }

        return spec;
    }

    private static V1.Submission Values(params (int Query, double Value)[] values) =>
        new()
        {
            Round = 1,
            Answers = { values.Select(given => new V1.Answer { QueryId = given.Query, Value = given.Value }) },
        };

    private static V1.Submission Demand(Bundle bundle)
    {
        var answer = new V1.Answer { QueryId = 1, Demand = bundle.ToMessage() };
        return new V1.Submission { Round = 1, Answers = { answer } };
    }

    private static async Task<V1.SubmissionCheck> CheckAsync(LiveSale sale, V1.Submission batch)
    {
        var connection = sale.Bidders[0];
        var request = new V1.CheckSubmissionRequest { Submission = batch };
        var reply = await connection.CallAsync(
            options => connection.Bidder.CheckSubmissionAsync(request, options),
            default
        );
        return reply.Check;
    }

    /// <summary>Tells whether the batch was taken.</summary>
    private static async Task<bool> CheckAndSubmitAsync(LiveSale sale, Rng rng)
    {
        var before = await sale.ViewAsync(0, _ => true);
        var batch = new RandomBatch(before, rng).Draw();

        var check = await CheckAsync(sale, batch);
        Assert.Equal(before.OpenRound, await sale.RoundAsync(0));
        if (check.Errors is [var first, ..])
        {
            var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, batch));
            Assert.Equal($"{first.Field}: {first.Reason}", refusal.Status.Detail);
            return false;
        }

        await sale.SubmitAsync(0, batch);
        AssertForetells(check, await sale.RoundAsync(0));
        return true;
    }

    private static void AssertForetells(V1.SubmissionCheck check, V1.OpenRound after)
    {
        var ownBids = check.Entries.Where(entry => entry.QueryId == 0);
        var answered = check.Entries.Where(entry => entry.QueryId != 0 && entry.HasAmount);
        Assert.Equal(
            after.Bids,
            ownBids.Select(entry => new V1.Report { Bundle = entry.Bundle, Value = entry.Amount })
        );
        Assert.Equal(after.Answers.Select(answer => answer.QueryId), answered.Select(entry => entry.QueryId));

        foreach (var (answer, entry) in after.Answers.Zip(answered).Where(pair => pair.First.Demand is null))
            Assert.Equal(answer.Choice?.Value ?? answer.Value, entry.Amount);
    }
}
