using System.Text;
using Grpc.Core;
using Ica.Cli;

namespace Ica.Tests.Orchestrator;

public sealed class SecrecyTests : IDisposable
{
    private const int Observer = 0;
    private const int Rival = 1;
    private const int RivalsValue = 31415926;

    private readonly Scratch scratch = new();
    private readonly HttpClient http = new();

    [Fact]
    public async Task Nothing_of_a_rival_shows_in_views_logs_or_metrics_and_no_token_is_stored()
    {
        var metricsPort = Child.FreePort();
        string[] settings = [$"Database={scratch["ica.db"]}", $"MetricsPort={metricsPort}", "LogLevel=Trace"];
        using var server = Child.Service("ica", settings);
        await server.ReadyAsync();
        await using var auctioneer = Connection.To(server.Address, null);
        await using var sale = await LiveSale.CreateAsync(auctioneer, server.Address, LiveSale.Spec(bidders: 2));
        var watching = sale.WatchAsync(Observer).ToArrayAsync().AsTask();

        await SubmitARefusedValueAsync(sale);
        await Task.WhenAll(sale.BidAsync(Observer), sale.BidAsync(Rival, _ => RivalsValue));
        var metrics = await http.GetStringAsync($"http://127.0.0.1:{metricsPort}/metrics");
        var views = await watching;

        Assert.Contains(sale.Id, server.Log);
        Assert.Contains("ica_rounds_total", metrics);
        var shown = string.Concat(views.Select(view => view.ToString())) + server.Log + metrics;
        string[] secrets = ["rival-1", $"{RivalsValue}", $"{LiveSale.Seed}", sale.Tokens[Rival]];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, shown));

        server.Kill();
        AssertNotStored(sale.Tokens[Observer]);
    }

    public void Dispose()
    {
        http.Dispose();
        scratch.Dispose();
    }

    /// <summary>An error message is one more place where a value could show.</summary>
    private static async Task SubmitARefusedValueAsync(LiveSale sale)
    {
        await sale.RoundAsync(Rival);
        var negative = LiveSale.FirstRoundAnswer(queryId: 1, -RivalsValue);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(Rival, negative));
    }

    private void AssertNotStored(string token)
    {
        var secretPart = token["ica_".Length..];
        foreach (var file in Directory.GetFiles(scratch.Path))
            Assert.DoesNotContain(secretPart, File.ReadAllText(file, Encoding.Latin1));
    }
}
