using Grpc.Core;

namespace Ica.Tests.Orchestrator;

public sealed class BiddingTests : ServerTest
{
    [Fact]
    public async Task A_batch_is_taken_whole_or_not_at_all()
    {
        await using var sale = await CreateSaleWithALimitAsync();
        var round = await sale.RoundAsync(0);
        var everything = new Report(Bundle.FromCounts([2, 1, 1, 3]), 1).ToMessage();
        var alreadyAsked = new V1.Report { Bundle = round.Queries[3].Bundle };
        var demand = new V1.Answer { QueryId = 1, Demand = new() };

        await AssertRefusedAsync(Batch(queryId: 2, -1), "answers[1].value");
        await AssertRefusedAsync(Batch(queryId: 2, double.NaN), "answers[1].value");
        await AssertRefusedAsync(Batch(queryId: 2, double.PositiveInfinity), "answers[1].value");
        await AssertRefusedAsync(Batch(queryId: 99, 1), "not one of your queries");
        await AssertRefusedAsync(Batch(queryId: 1, 1), "answered twice");
        await AssertRefusedAsync(new(Batch(queryId: 2, 1)) { Bids = { everything } }, "allocation limits");
        await AssertRefusedAsync(new(Batch(queryId: 2, 1)) { Bids = { alreadyAsked } }, "answer the query instead");
        await AssertRefusedAsync(new() { Round = 1, Answers = { demand } }, "asks for a value");

        var afterwards = await sale.RoundAsync(0);
        Assert.Empty(afterwards.Answers);

        async Task AssertRefusedAsync(V1.Submission batch, string reason)
        {
            var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, batch));
            Assert.Contains(reason, refusal.Status.Detail);
        }
    }

    [Fact]
    public async Task A_batch_in_the_name_of_a_rival_is_refused()
    {
        await using var sale = await CreateSaleWithALimitAsync();
        await sale.RoundAsync(0);
        var client = sale.Bidders[0].Bidder;
        var request = new V1.SubmitRequest { Submission = Batch(queryId: 2, 1), Bidder = "rival-1" };

        await Verify.FailsAsync(StatusCode.InvalidArgument, () => client.SubmitAsync(request).ResponseAsync);

        var round = await sale.RoundAsync(0);
        Assert.Empty(round.Answers);
    }

    [Fact]
    public async Task A_batch_can_be_corrected_and_a_late_duplicate_does_not_undo_the_correction()
    {
        await using var sale = await CreateSaleWithALimitAsync();
        await sale.RoundAsync(0);

        var receipt = await sale.SubmitAsync(0, Batch(queryId: 2, value: 7), "a");
        await sale.SubmitAsync(0, Batch(queryId: 2, value: 8), "b");
        var receiptOfDuplicate = await sale.SubmitAsync(0, Batch(queryId: 2, value: 7), "a");

        var round = await sale.RoundAsync(0);
        Assert.Equal(receipt, receiptOfDuplicate);
        Assert.Equal([5.55, 8], round.Answers.Select(answer => answer.Value));
        var anotherBatch = Batch(queryId: 2, value: 9);
        await Verify.FailsAsync(StatusCode.AlreadyExists, () => sale.SubmitAsync(0, anotherBatch, "a"));
    }

    [Fact]
    public async Task A_closed_round_keeps_its_last_answers_and_takes_only_duplicates()
    {
        await using var sale = await CreateSaleWithALimitAsync();
        await sale.RoundAsync(0);
        var receipt = await sale.SubmitAsync(0, Batch(queryId: 2, value: 7), "a");
        await sale.SubmitAsync(0, Batch(queryId: 2, value: 8), "b");
        for (var bidder = 0; bidder < sale.Bidders.Length; bidder++)
            await sale.ConfirmAsync(bidder, round: 1);

        var late = Batch(queryId: 2, value: 9);
        var refusal = await Verify.FailsAsync(StatusCode.FailedPrecondition, () => sale.SubmitAsync(0, late));
        var receiptOfDuplicate = await sale.SubmitAsync(0, Batch(queryId: 2, value: 7), "a");

        Assert.Contains("round 1 has closed", refusal.Status.Detail);
        Assert.Equal(receipt, receiptOfDuplicate);

        // The unanswered queries are no bids.
        var view = await sale.ViewAsync(0, _ => true);
        Assert.Equal([5.55, 8], view.Reports.Select(report => report.Value));
    }

    [Theory]
    [InlineData(V1.Mechanism.Pvm, V1.Learner.Dnn, 1e-2)]
    [InlineData(V1.Mechanism.Mlca, V1.Learner.Mvnn, 1e10)]
    [InlineData(V1.Mechanism.Joint, V1.Learner.Catalogue, 1e10)]
    public async Task Zeros_contradictions_and_silence_never_stop_a_sale(
        V1.Mechanism mechanism,
        V1.Learner learner,
        double scale
    )
    {
        const int Indifferent = 0;
        const int Silent = 3;
        Func<Bundle, double> zeros = _ => 0;
        Func<Bundle, double> contradictions = bundle => scale * (Math.Abs(bundle.GetHashCode()) % 50);
        Func<Bundle, double> truth = bundle => scale * LiveSale.TrueValue(2, bundle);
        Func<Bundle, double>[] values = [zeros, contradictions, truth];
        await using var sale = await CreateSaleAsync(SpecWithShortRounds(mechanism, learner));

        await Task.WhenAll(values.Select((value, bidder) => BidDespiteDeadlinesAsync(sale, bidder, value)));

        var events = await Server.EventsAsync(sale.Id);
        var firstClosing = events.First(e => e.RoundClosed is not null).RoundClosed;
        var awards = new Transcript(events).Awards;
        Assert.True(firstClosing.ByDeadline);
        Assert.Equal(Award.Nothing, awards[Indifferent]);
        Assert.Equal(Award.Nothing, awards[Silent]);
        foreach (var (award, value) in awards.Zip(values))
            AssertPaysAtMostItsValue(award, value);
    }

    [Theory]
    [InlineData("round.csv")]
    [InlineData("round.xlsx")]
    public async Task A_person_can_answer_at_the_terminal_or_in_a_sheet(string sheetName)
    {
        using var scratch = new Scratch();
        var sheet = scratch[sheetName];
        await using var sale = await CreateSaleAsync(LiveSale.Spec());
        await sale.RoundAsync(0);
        var token = sale.Tokens[0];
        var rivalsToken = sale.Tokens[1];

        string[] arguments = ["bidder", "--server", Server.Address, "--token", token];
        var typed = await Command.TypeAsync("lots\n1.234\n12,5\n\n", default, arguments);

        var round = await sale.RoundAsync(0);
        Assert.Contains("could be 1.234 or 1234", typed.Error);
        Assert.Equal(12.5, Assert.Single(round.Answers).Value);

        var exported = await IcaAsync($"bidder export --token {token}", sheet);
        var importedByRival = await IcaAsync($"bidder import --token {rivalsToken}", sheet);
        var imported = await IcaAsync($"bidder import --confirm --token {token}", sheet);

        exported.Succeeded();
        importedByRival.Refused("row 2: bidder: this sheet is for 'rival-0'");
        Assert.Contains("recorded 1 answers and 0 bids, confirmed", imported.Output);
    }

    /// <summary>A good answer to query 1, which rounds down to 5.55, and then the given answer.</summary>
    private static V1.Submission Batch(int queryId, double value)
    {
        var batch = LiveSale.FirstRoundAnswer(queryId: 1, value: 5.559);
        batch.Answers.Add(new V1.Answer { QueryId = queryId, Value = value });
        return batch;
    }

    private static V1.AuctionSpec SpecWithShortRounds(V1.Mechanism mechanism, V1.Learner learner)
    {
        var spec = LiveSale.Spec(mechanism, bidders: 4);
        spec.Learner = learner;
        spec.Queries = 5;
        spec.RoundLength = new() { Seconds = 1 };
        foreach (var good in spec.Catalogue.Goods)
            good.ReservePrice = 0;

        return spec;
    }

    /// <summary>On a slow machine an answer can miss a deadline. The bidder goes on with the next round.</summary>
    private static async Task BidDespiteDeadlinesAsync(LiveSale sale, int bidder, Func<Bundle, double> value)
    {
        while (true)
        {
            var error = await Record.ExceptionAsync(() => sale.BidAsync(bidder, value));
            if (error is null)
                return;

            Assert.Equal(StatusCode.FailedPrecondition, Assert.IsType<RpcException>(error).StatusCode);
        }
    }

    private static void AssertPaysAtMostItsValue(Award award, Func<Bundle, double> value)
    {
        const double RelativeRoundingError = 1e-12;

        var worth = award.Bundle.IsEmpty ? 0 : value(award.Bundle);
        Assert.InRange(award.Payment, 0, worth * (1 + RelativeRoundingError));
    }

    /// <summary>Nobody may win all seven units.</summary>
    private Task<LiveSale> CreateSaleWithALimitAsync()
    {
        var spec = LiveSale.Spec();
        spec.Limits.Add(new V1.AllocationLimit { MaxUnits = 6 });
        return CreateSaleAsync(spec);
    }
}
