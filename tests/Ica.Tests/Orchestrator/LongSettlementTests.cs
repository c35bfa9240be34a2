using System.Collections.Concurrent;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Ica.Tests.Solver;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Orchestrator;

public sealed class LongSettlementTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string HistoryFile => scratch["history.json"];

    [Theory]
    [InlineData(V1.PaymentRule.VcgNearest)]
    [InlineData(V1.PaymentRule.Pvm)]
    public async Task An_endless_settlement_shows_itself_lets_others_by_and_ends_when_accepted(V1.PaymentRule rule)
    {
        await using var server = await TestServer.StartAsync(WithOneOfEverything);
        var id = await DenseSale.Endless.SellAsync(server.Client, server.Address, rule);
        var seen = await FirstTotalAsync(server, id);

        await using var small = await LiveSale.CreateAsync(server.Client, server.Address, SmallSale());
        await small.BidAllAsync();
        var shown = await IcaAsync($"show {id}");
        await IcaAsync($"accept {id} --search-time 1 --reason late");
        var events = await server.EventsAsync(id);
        await IcaAsync($"accept {id}");
        await IcaAsync($"export {id} --out {scratch.Path}");
        var audit = await Command.RunAsync("auction audit --time-limit 0.2", HistoryFile);

        var outcome = new Transcript(events).Outcome;
        var surplus = outcome.Awards.Sum(award => award.Value - ReserveOf(award));
        Assert.Contains("Settlement: finding the allocation", shown.Output);
        Assert.Equal("late", events[^2].AcceptanceOrdered.Reason);
        Verify.Close(surplus, outcome.Gap.Total);
        Assert.InRange(outcome.Gap.Total, seen.Total, outcome.Gap.Bound - 1);
        Assert.All(outcome.Awards, award => Assert.InRange(award.Payment, ReserveOf(award), award.Value));
        Assert.Contains("the total is not proven to be the best", audit.Succeeded().Output);
        Assert.Contains("the payments are not proven", audit.Output);

        async Task<Command> IcaAsync(string words) =>
            (await Command.RunAsync($"auction {words} --server {server.Address}")).Succeeded();
    }

    [Fact]
    public async Task There_is_nothing_to_accept_while_a_round_is_open()
    {
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, SmallSale());

        var accepted = await Command.RunAsync($"auction accept {sale.Id} --server {server.Address}");

        accepted.Refused("no settlement has found an allocation");
    }

    [Fact]
    public async Task The_audit_of_an_accepted_sale_confirms_what_is_true_and_catches_what_is_not()
    {
        await using var server = await TestServer.StartAsync();
        var sale = new DenseSale(bidders: 4, bidsEach: 3, goods: 6, bundleSize: 3);
        var events = await server.EventsAsync(await sale.SellAsync(server.Client, server.Address, V1.PaymentRule.Vcg));
        var found = SettlementTests.Settle(new() { Request = sale.Request(V1.PaymentRule.Vcg) }).News;
        var nothingIsBest = new V1.Finding { Bundles = { 0, 0, 0, 0 }, Proven = true };

        var honest = await AuditAsync(found, _ => { });
        var overcharged = await AuditAsync(found, end => end.Outcome.Awards[0].Payment += 0.01);
        var otherGap = await AuditAsync(found, end => end.Outcome.Gap.Bound++);
        var falseProof = await AuditAsync(new() { Economies = { nothingIsBest } }, _ => { });
        var unordered = await AuditAsync(found, _ => { }, isOrdered: false);

        var proofs = found.Economies.Count;
        Assert.Contains($"confirmed {proofs} of {proofs} recorded proofs", honest.Succeeded().Output);
        Assert.Contains("a payment of", overcharged.Error);
        Assert.Contains("gap is not the one", otherGap.Error);
        Assert.Contains("above the recorded bound of 0", falseProof.Error);
        Assert.Contains("out of order", unordered.Error);

        Task<Command> AuditAsync(V1.Findings findings, Action<V1.Finished> tamper, bool isOrdered = true)
        {
            var end = events[^1].Clone();
            var total = found.Best().Total;
            end.Finished.Findings = new() { Problems = { new V1.ProblemFindings { Findings = findings } } };
            end.Finished.Outcome.Gap = new()
            {
                Total = total,
                Bound = total,
                AllocationProven = true,
                PaymentsProven = true,
            };
            tamper(end.Finished);

            var order = new V1.Event
            {
                Time = end.Time,
                AcceptanceOrdered = new() { SearchTime = new() },
            };
            WriteHistory(isOrdered ? [.. events[..^1], order, end] : [.. events[..^1], end]);
            return Command.RunAsync("auction audit", HistoryFile);
        }
    }

    [Fact]
    public async Task Slow_marginal_economies_are_shared_among_replicas_and_none_is_solved_twice()
    {
        var quiet = new Settings { Port = 0, LogLevel = LogLevel.Error };
        var calls = new ConcurrentQueue<SolverCall>();
        await using var first = await ServiceHost.StartAsync(quiet, [new ImpatientSolver(1, calls)]);
        await using var second = await ServiceHost.StartAsync(quiet, [new ImpatientSolver(2, calls)]);
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                SolverAddress = $"{first.Address},{second.Address}",
                ParallelCalls = 5,
            }
        );
        var sale = new DenseSale(bidders: 10, bidsEach: 5, goods: 24, bundleSize: 3);

        var id = await sale.SellAsync(server.Client, server.Address, V1.PaymentRule.VcgNearest);
        var awards = new Transcript(await server.EventsAsync(id)).Outcome.Awards;

        var solved = calls.SelectMany(call => call.News.Economies).Select(found => found.AbsentBidder());
        var winners = Enumerable.Range(0, awards.Count).Where(bidder => awards[bidder].Value > 0);
        Assert.Equal(sale.Solve(V1.PaymentRule.VcgNearest).Awards, awards);
        Assert.Equal([null, .. winners.Cast<int?>()], solved.Order());
        Assert.Equal(2, calls.Where(call => call.IsShare).DistinctBy(call => call.Replica).Count());
    }

    public void Dispose() => scratch.Dispose();

    private static Settings WithOneOfEverything(Settings settings) =>
        settings with
        {
            Workers = 1,
            RunningAuctions = 1,
            ParallelCalls = 1,
        };

    private static V1.AuctionSpec SmallSale()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2);
        spec.Queries = 6;
        return spec;
    }

    private static double ReserveOf(V1.Award award) => DenseSale.ReservePrice * award.Bundle.ToCore().Size;

    private static async Task<V1.SettlementProgress> FirstTotalAsync(TestServer server, string id)
    {
        var deadline = DateTime.UtcNow.AddMinutes(1);
        using var watch = server.Client.Auctions.WatchAuction(new() { AuctionId = id }, deadline: deadline);
        var news = await watch.ResponseStream.ReadAllAsync().FirstAsync(news => news.Settlement?.Total > 0);
        return news.Settlement;
    }

    private void WriteHistory(V1.Event[] events)
    {
        var export = new V1.AuctionExport { FormatVersion = 1, Events = { events } };
        var history = History.None;
        foreach (var entry in events)
        {
            entry.Number = history.LastEvent + 1;
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        File.WriteAllText(HistoryFile, export.ToString());
    }

    private sealed record SolverCall(int Replica, bool IsShare, V1.Findings News);

    /// <summary>The real settlement, for which the time for marginal economies is always up at once.</summary>
    private sealed class ImpatientSolver(int replica, ConcurrentQueue<SolverCall> calls)
        : V1.SolverService.SolverServiceBase,
            IServiceModule
    {
        public void Register(IServiceCollection services, Settings settings) => services.AddSingleton(this);

        public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ImpatientSolver>().For(Role.Service);

        public override Task Settle(
            V1.SettleRequest request,
            IServerStreamWriter<V1.SettleResponse> responseStream,
            ServerCallContext context
        )
        {
            if (request.MarginalTime is not null)
                request.MarginalTime = new Duration();

            var response = SettlementTests.Settle(request);
            calls.Enqueue(new SolverCall(replica, request.Share is not null, response.News));
            return responseStream.WriteAsync(response);
        }
    }
}
