using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Ica.Tests.EndToEnd;

public class TelemetryTests
{
    [Fact]
    public async Task The_dashboard_names_only_metrics_that_are_served()
    {
        var dashboard = File.ReadAllText(Repository.File("k8s/grafana-dashboard.json"));
        var named = Regex.Matches(dashboard, @"ica_\w+").Select(match => match.Value).ToArray();
        using var http = new HttpClient();
        using var scratch = new Scratch();
        var metricsPort = Child.FreePort();

        // Without a queue some calls are turned away, so the metrics of overload appear too.
        string[] cramped = ["Workers=1", "QueueLength=0", "LeaseSeconds=3"];
        string[] settings = [$"Database={scratch["ica.db"]}", $"MetricsPort={metricsPort}", .. cramped];
        using var server = Child.Service("ica", settings);
        await server.ReadyAsync();

        const string Auction = "run --domain gsvm --seed 1 --queries 5 --initial-queries 4";
        var run = await Command.RunAsync(Auction, "--server", server.Address);

        run.Succeeded();
        Assert.Equal(9, named.Length);
        await Verify.EventuallyAsync(AllAreServedAsync, seconds: 15);

        async Task<bool> AllAreServedAsync()
        {
            var page = await http.GetStringAsync($"http://127.0.0.1:{metricsPort}/metrics");
            var words = Regex.Split(page, @"\W").ToHashSet();
            return words.IsSupersetOf(named);
        }
    }

    [Fact]
    public async Task One_trace_follows_a_round_through_trainer_and_solver()
    {
        const int Economies = 8;
        var spans = new ConcurrentBag<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = _ => true,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using var server = await TestServer.StartAsync();

        var auction = new Transcript(await server.RunAsync(TestServer.Quick()));

        var ofTheAuction = spans.Where(span => auction.Id.Equals(span.GetTagItem("auction.id")));
        var secondRound = ofTheAuction.Single(span => span.GetTagItem("auction.round") is 2);
        var trace = spans.Where(span => span.TraceId == secondRound.TraceId).ToArray();
        Assert.Equal(Economies, trace.Count(span => span.DisplayName == "train"));
        Assert.Equal(Economies, trace.Count(span => span.DisplayName == "solve"));
    }
}
