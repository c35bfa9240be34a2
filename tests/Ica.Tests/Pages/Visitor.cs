using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace Ica.Tests.Pages;

/// <summary>One person's browser, with cookies and storage of its own.</summary>
internal sealed class Visitor : IAsyncDisposable
{
    public const int DesktopWidth = 1280;
    public const int PhoneWidth = 390;

    private const int Height = 850;

    /// <summary>Long enough for a round to be computed on a busy machine.</summary>
    private const int PatienceMilliseconds = 40_000;

    private readonly ConcurrentQueue<string> scriptErrors = [];

    public IPage Page { get; private set; }

    public static async Task<Visitor> OpenAsync(IBrowser browser, string site, int width = DesktopWidth)
    {
        var options = new BrowserNewContextOptions
        {
            BaseURL = site,
            ViewportSize = new() { Width = width, Height = Height },
            TimezoneId = "Europe/Zurich",
        };
        var context = await browser.NewContextAsync(options);
        context.SetDefaultTimeout(PatienceMilliseconds);
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);

        var visitor = new Visitor { Page = await context.NewPageAsync() };
        context.WebError += (_, error) => visitor.scriptErrors.Enqueue(error.Error);
        context.Console += (_, message) => visitor.NoteIfBlocked(message.Text);
        return visitor;
    }

    /// <summary>Another tab of the same browser, which ends with this one.</summary>
    public async Task<Visitor> NewTabAsync() => new() { Page = await Page.Context.NewPageAsync() };

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name });

    public ILocator Field(string label) => Page.GetByLabel(label);

    /// <summary>Waits until the page's content says this.</summary>
    public Task SeesAsync(string text) =>
        Assertions.Expect(Page.Locator("main")).ToContainTextAsync(text, new() { UseInnerText = true });

    /// <summary>
    /// Holds the screen to what every screen must meet: axe finds nothing, no script failed or was blocked, and it fits
    /// a phone. If ICA_SCREENSHOTS names a folder, pictures of it go there.
    /// </summary>
    public async Task InspectAsync(string screen)
    {
        await Page.WaitForLoadStateAsync();
        var ownWidth = Page.ViewportSize.Width;
        var otherWidth = ownWidth == PhoneWidth ? DesktopWidth : PhoneWidth;
        await InspectAtAsync(otherWidth, screen);
        await InspectAtAsync(ownWidth, screen);

        var result = await Page.RunAxe();
        var violations = result.Violations.Select(rule => $"{rule.Id}: {rule.Nodes[0].Html}").ToArray();
        Assert.True(violations.Length == 0, $"{screen}: {string.Join('\n', violations)}");
        Assert.Empty(scriptErrors);
    }

    public async ValueTask DisposeAsync() => await Page.Context.DisposeAsync();

    private void NoteIfBlocked(string message)
    {
        if (message.Contains("Content Security Policy", StringComparison.Ordinal))
            scriptErrors.Enqueue(message);
    }

    private async Task InspectAtAsync(int width, string screen)
    {
        await Page.SetViewportSizeAsync(width, Height);
        if (Environment.GetEnvironmentVariable("ICA_SCREENSHOTS") is { } folder)
            await Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{screen}-{width}.png"), FullPage = true });

        var contentWidth = await Page.EvaluateAsync<int>("document.documentElement.scrollWidth");
        Assert.True(contentWidth <= width, $"{screen} is {contentWidth} pixels wide in a window of {width}");
    }
}
