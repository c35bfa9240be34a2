using System.Diagnostics;
using Ica.Cli;
using MathNet.Numerics.Statistics;

namespace Ica.Benchmarks;

/// <summary>
/// Many bidders keep the round's page open on a portal of its own. A submission changes one page, and an announcement
/// changes all at the same moment.
/// </summary>
internal static class PagesBenchmark
{
    private const int DefaultBidders = 200;
    private const int Announcements = 5;
    private const int TailPercentile = 99;
    private static readonly TimeSpan BetweenSubmissions = TimeSpan.FromMilliseconds(100);

    private static int Bidders =>
        Environment.GetEnvironmentVariable("ICA_BENCHMARK_BIDDERS") is { } count ? int.Parse(count) : DefaultBidders;

    public static async Task RunAsync()
    {
        using var server = await Server.StartAsync(Cores.Both);
        using var portal = await Server.StartPortalAsync(Cores.Both, server);
        using var close = new CancellationTokenSource();
        await using var auctioneer = server.Connect();
        var sale = await auctioneer.Auctions.CreateAuctionAsync(new() { Spec = BidderBenchmark.LiveSale(Bidders) });
        await AwaitFirstRoundAsync(server, sale.Tokens[0].Token);

        var pages = new List<LivePage>();
        foreach (var invitation in sale.Tokens)
            pages.Add(await LivePage.OpenAsync(portal.PagesAddress, invitation.Token, close.Token));

        // If all confirmed, the round would close.
        var submissions = await Task.WhenAll(pages.Take(pages.Count / 2).Select(SubmitInTurnAsync));
        var reloads = new List<double>();
        for (var number = 1; number <= Announcements; number++)
            reloads.AddRange(await AnnounceAsync(auctioneer, sale.Auction.Id, $"Notice {number}", pages));

        Measure.Row("Wait", "p50", "p99");
        Row("check the answers", submissions.Select(submission => submission.Check));
        Row("confirm, up to the receipt", submissions.Select(submission => submission.Confirm));
        Row("load one page after a change", submissions.Select(submission => submission.Reload));
        Row($"from an announcement to each of {pages.Count} fresh pages", reloads);
        Console.WriteLine($"The portal's memory peaked at {portal.PeakResidentMegabytes()} MB.");

        await close.CancelAsync();
        pages.ForEach(page => page.Dispose());
    }

    private static async Task AwaitFirstRoundAsync(Server server, string token)
    {
        await using var bidder = Connection.To(server.Address, token);
        var views = bidder.StreamAsync(options => bidder.Bidder.WatchView(new(), options), default);
        await views.FirstAsync(news => news.View.OpenRound is not null);
    }

    private static async Task<SubmissionTimes> SubmitInTurnAsync(LivePage page, int turn)
    {
        await Task.Delay(turn * BetweenSubmissions);

        var (check, confirm) = await page.SubmitAsync();
        return new(check, confirm, await page.ReloadedAsync());
    }

    /// <summary>Gives the milliseconds until each page has been loaded again.</summary>
    private static async Task<double[]> AnnounceAsync(
        Connection auctioneer,
        string id,
        string text,
        List<LivePage> pages
    )
    {
        var clock = Stopwatch.StartNew();
        var reloads = Task.WhenAll(pages.Select(UntilReloadedAsync));
        await auctioneer.Auctions.AnnounceAsync(new() { AuctionId = id, Text = text });
        return await reloads;

        async Task<double> UntilReloadedAsync(LivePage page)
        {
            await page.ReloadedAsync();
            return clock.Elapsed.TotalMilliseconds;
        }
    }

    private static void Row(string wait, IEnumerable<double> milliseconds)
    {
        var samples = milliseconds.ToArray();
        Measure.Row(wait, $"{samples.Median():F0} ms", $"{samples.Percentile(TailPercentile):F0} ms");
    }

    /// <summary>In milliseconds.</summary>
    private sealed record SubmissionTimes(double Check, double Confirm, double Reload);
}
