using System.Diagnostics;
using System.Net.ServerSentEvents;
using System.Text.RegularExpressions;
using System.Threading.Channels;

namespace Ica.Benchmarks;

/// <summary>A bidder's open page, as live.js keeps it: it streams changes, and is loaded again at each.</summary>
internal sealed partial class LivePage(string site) : IDisposable
{
    private const int ValueLimit = 1000;

    private readonly HttpClient browser = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(site) };
    private readonly Channel<double> reloads = Channel.CreateUnbounded<double>();
    private string seat = "";
    private string content = "";
    private string version = "";

    public static async Task<LivePage> OpenAsync(string site, string token, CancellationToken close)
    {
        var page = new LivePage(site);
        await page.JoinAsync(token);
        await page.LoadAsync();

        var changes = await page.browser.GetStreamAsync($"{page.seat}/changes", close);
        _ = page.FollowAsync(changes, close);
        return page;
    }

    /// <summary>Waits until the page has followed a change, and gives the milliseconds that loading it took.</summary>
    public async Task<double> ReloadedAsync() => await reloads.Reader.ReadAsync();

    /// <summary>Answers, checks and confirms the round, and gives the milliseconds of each of the two steps.</summary>
    public async Task<(double Check, double Confirm)> SubmitAsync()
    {
        var answers = PageForm.Fill(content, "round", field => field == "amount" ? RandomAmount() : null);
        var review = await PostAsync($"{seat}/round", answers);

        var confirmation = PageForm.Fill(review.Content, "confirmation", _ => null);
        var receipt = await PostAsync($"{seat}/review?handler=Confirm", confirmation);
        if (!receipt.Path.StartsWith($"{seat}/receipts/", StringComparison.Ordinal))
            throw new InvalidOperationException("The answers were refused.");

        return (review.Milliseconds, receipt.Milliseconds);
    }

    public void Dispose() => browser.Dispose();

    private static string RandomAmount() => $"{Random.Shared.Next(ValueLimit)}";

    [GeneratedRegex("""data-version="([^"]+)""")]
    private static partial Regex Version();

    private async Task JoinAsync(string token)
    {
        var page = await browser.GetStringAsync("/join");
        var invitation = PageForm.Fill(page, "join", field => field == "invitation" ? token : null);
        var overview = await PostAsync("/join", invitation);
        seat = overview.Path;
    }

    private async Task LoadAsync()
    {
        content = await browser.GetStringAsync($"{seat}/round");
        version = Version().Match(content).Groups[1].Value;
    }

    private async Task<Reply> PostAsync(string path, HttpContent form)
    {
        var clock = Stopwatch.StartNew();
        using var response = await browser.PostAsync(path, form);
        var page = await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        return new(response.RequestMessage!.RequestUri!.AbsolutePath, page, clock.Elapsed.TotalMilliseconds);
    }

    /// <summary>A failure reaches whoever waits for a reload.</summary>
    private async Task FollowAsync(Stream changes, CancellationToken close)
    {
        try
        {
            await foreach (var change in SseParser.Create(changes).EnumerateAsync(close))
            {
                if (change.Data != version)
                    await ReloadAsync();
            }

            reloads.Writer.Complete();
        }
        catch (Exception error)
        {
            reloads.Writer.Complete(error);
        }
    }

    private async Task ReloadAsync()
    {
        var clock = Stopwatch.StartNew();
        await LoadAsync();
        reloads.Writer.TryWrite(clock.Elapsed.TotalMilliseconds);
    }

    /// <param name="Path">Where any redirect ended.</param>
    private sealed record Reply(string Path, string Content, double Milliseconds);
}
