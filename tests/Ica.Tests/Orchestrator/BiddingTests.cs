using Grpc.Core;
using Ica.Orchestrator.Auctions;

namespace Ica.Tests.Orchestrator;

public sealed class BiddingTests : IAsyncLifetime
{
    private TestServer server;

    public async Task InitializeAsync() => server = await TestServer.StartAsync();

    public async Task DisposeAsync() => await server.DisposeAsync();

    [Fact]
    public async Task A_batch_is_taken_whole_or_not_at_all_and_can_be_corrected_or_repeated()
    {
        await using var sale = await Sale.CreateAsync(
            server.Client,
            server.Address,
            new(Sale.Spec()) { Limits = { new V1.AllocationLimit { MaxUnits = 6 } } }
        );
        var queries = (await sale.RoundAsync(0)).Queries;
        V1.Submission Batch(int id, double value) =>
            new()
            {
                Round = 1,
                Answers =
                {
                    new V1.Answer { QueryId = 1, Value = 5.559 },
                    new V1.Answer { QueryId = id, Value = value },
                },
            };
        (V1.Submission Batch, string Reason)[] refused =
        [
            (Batch(2, -1), "answers[1].value"),
            (Batch(2, double.NaN), "answers[1].value"),
            (Batch(2, double.PositiveInfinity), "answers[1].value"),
            (Batch(99, 1), "not one of your queries"),
            (Batch(1, 1), "answered twice"),
            (
                new(Batch(2, 1)) { Bids = { new Report(Bundle.FromCounts([2, 1, 1, 3]), 1).ToMessage() } },
                "allocation limits"
            ),
            (new(Batch(2, 1)) { Bids = { new V1.Report { Bundle = queries[3].Bundle } } }, "answer the query instead"),
            (
                new()
                {
                    Round = 1,
                    Answers =
                    {
                        new V1.Answer { QueryId = 1, Demand = new() },
                    },
                },
                "asks for a value"
            ),
        ];
        foreach (var (batch, reason) in refused)
            Assert.Contains(
                reason,
                (await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, batch))).Status.Detail
            );
        await Verify.FailsAsync(StatusCode.InvalidArgument, async () =>
            await sale.Bidders[0].Bidder.SubmitAsync(new() { Submission = Batch(2, 1), Bidder = "rival-1" })
        );
        Assert.Empty((await sale.RoundAsync(0)).Answers);

        var first = await sale.SubmitAsync(0, Batch(2, 7), "a");
        await sale.SubmitAsync(0, Batch(2, 8), "b");
        Assert.Equal(first, await sale.SubmitAsync(0, Batch(2, 7), "a")); // A late duplicate does not undo the correction.
        Assert.Equal([5.55, 8], (await sale.RoundAsync(0)).Answers.Select(answer => answer.Value));
        await Verify.FailsAsync(StatusCode.AlreadyExists, () => sale.SubmitAsync(0, Batch(2, 9), "a"));

        foreach (var i in new[] { 0, 1, 2 })
            await sale.SubmitAsync(i, new() { Round = 1, Confirm = true });
        Assert.Contains(
            "round 1 has closed",
            (await Verify.FailsAsync(StatusCode.FailedPrecondition, () => sale.SubmitAsync(0, Batch(2, 9))))
                .Status
                .Detail
        );
        Assert.Equal(first, await sale.SubmitAsync(0, Batch(2, 7), "a"));
        Assert.Equal([5.55, 8], (await sale.ViewAsync(0, _ => true)).Reports.Select(report => report.Value)); // The unanswered queries are no bids.
    }

    [Fact]
    public async Task The_auctioneer_sees_who_is_awaited_and_can_pause_extend_and_resume()
    {
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec());
        var (deadline, at) = ((await sale.RoundAsync(0)).Deadline, $"{sale.Id} --server {server.Address}");
        await sale.SubmitAsync(1, new() { Round = 1, Confirm = true });
        Assert.Contains("awaiting rival-0, rival-2", (await Command.RunAsync($"auction show {at}")).Output);
        foreach (var _ in new[] { 1, 2 })
            await server.Client.Auctions.ExtendRoundAsync(
                new()
                {
                    AuctionId = sale.Id,
                    Extension = new() { Seconds = 60 },
                    RequestId = "once",
                }
            );
        (await Command.RunAsync($"auction extend {at} --by 1h30m")).Succeeded();
        Assert.Equal(5460, ((await sale.RoundAsync(0)).Deadline - deadline).Seconds);

        (await Command.RunAsync($"auction pause {at}")).Succeeded();
        foreach (var i in new[] { 0, 2 })
            await sale.SubmitAsync(i, new() { Round = 1, Confirm = true });
        Assert.Contains("paused, round 1", (await Command.RunAsync($"auction show {at}")).Output);
        Assert.Equal(1, (await sale.RoundAsync(0)).Round);
        (await Command.RunAsync($"auction resume {at}")).Succeeded();
        await sale.BidAllAsync();
        Assert.Contains("finished", (await Command.RunAsync($"auction list --server {server.Address}")).Output);
    }

    [Theory]
    [InlineData(V1.Mechanism.Pvm, V1.Learner.Dnn, 1e-2)]
    [InlineData(V1.Mechanism.Mlca, V1.Learner.Mvnn, 1e10)]
    [InlineData(V1.Mechanism.Joint, V1.Learner.Catalogue, 1e10)]
    public async Task Zeros_contradictions_and_silence_never_stop_a_sale(
        V1.Mechanism mechanism,
        V1.Learner learner,
        double unit
    )
    {
        var spec = new V1.AuctionSpec(Sale.Spec(mechanism, 4))
        {
            Learner = learner,
            Queries = 5,
            RoundLength = new() { Seconds = 1 },
        };
        foreach (var good in spec.Catalogue.Goods)
            good.ReservePrice = 0;
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, spec);
        Func<Bundle, double>[] values =
        [
            _ => 0,
            bundle => unit * (Math.Abs(bundle.GetHashCode()) % 50),
            bundle => unit * Sale.Truth(2, bundle),
        ];
        await Task.WhenAll(
            values.Select(
                async (value, i) =>
                {
                    // On a slow machine an answer can miss the short deadline; the bidder then goes on with the next round.
                    while (await Record.ExceptionAsync(() => sale.BidAsync(i, value)) is { } error)
                        Assert.Equal(StatusCode.FailedPrecondition, Assert.IsType<RpcException>(error).StatusCode);
                }
            )
        );
        var events = await server.EventsAsync(sale.Id);
        Assert.True(events.First(e => e.RoundClosed is not null).RoundClosed.ByDeadline);
        var awards = new Transcript(events).Awards;
        Assert.Equal([Award.Nothing, Award.Nothing], [awards[0], awards[3]]);
        Assert.All(awards[..3].Zip(values), pair =>
            Assert.InRange(
                pair.First.Payment,
                0,
                pair.First.Bundle.IsEmpty ? 0 : pair.Second(pair.First.Bundle) * (1 + 1e-12)
            )
        );
    }

    [Fact]
    public async Task A_bid_of_ones_own_counts_and_the_audit_catches_tampering()
    {
        var spec = Sale.Spec();
        spec.Bidders[0].Name = "=cmd|<b>x</b>";
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, spec);
        await sale.RoundAsync(0);
        var receipt = (
            await Command.RunAsync(
                $"bidder bid --server {server.Address} --token {sale.Tokens[0]} --value 1,000.50 --bundle",
                "lot 0:2 lot 1 lot 2 lot 3:3"
            )
        )
            .Succeeded()
            .Output.Trim()
            .Split(' ')[^1];
        Assert.Equal(1000.5, (await sale.BidAllAsync())[0].Value);

        using var scratch = new Scratch();
        (await Command.RunAsync($"auction export {sale.Id} --server {server.Address} --out", scratch.Path)).Succeeded();
        Assert.Contains(
            "follow from the reports",
            (await Command.RunAsync($"auction audit --receipt {receipt}", scratch["history.json"])).Succeeded().Output
        );
        Assert.Contains(
            "not in the chain",
            (await Command.RunAsync("auction audit --receipt 00ff", scratch["history.json"])).Error
        );
        Assert.Contains("\n'=cmd|", File.ReadAllText(scratch["outcome.csv"]));
        Assert.DoesNotContain("<b>", File.ReadAllText(scratch["report.html"]));

        async Task<string> AuditAsync(Action<V1.AuctionExport> tamper)
        {
            var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(scratch["history.json"]));
            tamper(export);
            var audit = await Command.RunAsync("auction audit", scratch.Write("forged.json", export.ToString()));
            Assert.Equal(1, audit.Code);
            return audit.Error;
        }

        Assert.Contains(
            "event 3 is not shown as it was recorded",
            await AuditAsync(export => export.Events[2].ReportsReceived.Bidder = 1)
        );
        Assert.Contains(
            "hash of event 3",
            await AuditAsync(export => export.Chain[2].Payload = export.Chain[3].Payload)
        );
        Assert.Contains(
            "a payment of",
            await AuditAsync(export =>
            {
                // A forger who also mends the chain.
                export.Events[^1].Finished.Outcome.Awards[0].Payment -= 0.01;
                export.Chain[^1] = export
                    .Chain.SkipLast(1)
                    .Aggregate(History.None, (history, link) => history.Apply(link))
                    .Link(Google.Protobuf.MessageExtensions.ToByteString(export.Events[^1]));
            })
        );
    }

    [Theory]
    [InlineData("round.csv")]
    [InlineData("round.xlsx")]
    public async Task A_person_can_answer_at_the_terminal_or_in_a_sheet(string name)
    {
        using var scratch = new Scratch();
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec());
        await sale.RoundAsync(0);
        var (first, second) = (
            $"--server {server.Address} --token {sale.Tokens[0]}",
            $"--server {server.Address} --token {sale.Tokens[1]}"
        );
        var typed = await Command.TypeAsync("lots\n1.234\n12,5\n\n", default, ["bidder", .. first.Split(' ')]);
        Assert.Contains("could be 1.234 or 1234", typed.Error);
        Assert.Equal(12.5, Assert.Single((await sale.RoundAsync(0)).Answers).Value);

        (await Command.RunAsync($"bidder export {first}", scratch[name])).Succeeded();
        (await Command.RunAsync($"bidder import {second}", scratch[name])).Refused(
            "row 2: bidder: this sheet is for 'rival-0'"
        );
        Assert.Contains(
            "recorded 1 answers and 0 bids, confirmed",
            (await Command.RunAsync($"bidder import --confirm {first}", scratch[name])).Output
        );
    }

    [Theory]
    [InlineData(0.01, 0.29, 0, 0.29)]
    [InlineData(0.01, 1.999, 0, 1.99)]
    [InlineData(0.01, 3.9999999999999, 1e-9, 4)]
    [InlineData(0.05, 9876543210123.47, 0, 9876543210123.45)]
    [InlineData(1000, 12_999, 0, 12_000)]
    public void Amounts_round_down_to_the_unit(double unit, double amount, double noise, double rounded) =>
        Assert.Equal(rounded, new Currency(unit).Round(amount, noise));

    [Theory]
    [InlineData("goods: [a, b]\nbidders: [x, X]\n", "bidders[1].name: 'X' is used twice")]
    [InlineData("goods: [a]\nbidders: [x]\nround_lenght: 2h\n", "line 3, round_lenght: is not one of the keys")]
    [InlineData(
        "bidders: [x]\ngoods:\n  - {name: a, reserve_price: '1,000'}\n",
        "line 3, goods[0].reserve_price: '1,000' is not a number"
    )]
    [InlineData("goods: [{name: a, neighbours: [z]}]\nbidders: [x]\n", "no good named 'z'")]
    [InlineData("format_version: 2\ngoods: [a]\nbidders: [x]\n", "format_version")]
    public async Task A_dry_run_names_what_is_wrong_with_a_file(string text, string message)
    {
        using var scratch = new Scratch();
        (
            await Command.RunAsync(
                $"auction create --dry-run --server {server.Address}",
                scratch.Write("auction.yaml", text)
            )
        ).Refused(message);
    }
}
