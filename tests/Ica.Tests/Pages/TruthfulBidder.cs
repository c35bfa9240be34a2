using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ica.Tests.Pages;

/// <summary>
/// Plays a sale as its pages tell it to. Each page on the way must fit the window, show users' markup as text, and hold
/// nothing of the rival's name.
/// </summary>
internal sealed partial class TruthfulBidder(Visitor visitor, bool byKeyboard, string rival, Func<Bundle, double> value)
{
    /// <summary>The element that the tests' names try to make. No page has one of its own.</summary>
    public const string UsersMarkup = "u";

    private readonly RoundPage form = new(visitor, byKeyboard);
    private readonly string seatPath = new Uri(visitor.Page.Url).AbsolutePath;

    public IPage Page => visitor.Page;

    /// <summary>Waits for a round, and fills in its form.</summary>
    public async Task AnswerAsync()
    {
        await NextStepAsync();
        await form.OpenAsync();
        await form.AnswerTruthfullyAsync(value);
        await CheckPageAsync();
    }

    public async Task ConfirmAsync()
    {
        await form.CheckAsync();
        await CheckPageAsync();
        await form.ConfirmAsync();
        await visitor.SeesAsync("Receipt for round");
    }

    public async Task PlayRoundAsync()
    {
        await AnswerAsync();
        await ConfirmAsync();
    }

    public async Task PlayToResultAsync()
    {
        while (await NextStepAsync() is not "The sale has finished")
            await PlayRoundAsync();

        await form.PressAsync(visitor.Link("See your result"));
        await visitor.SeesAsync("How the winners were chosen");
        await CheckPageAsync();
    }

    /// <summary>Follows every link among the bidder's own pages, and looks for the rival in what comes back.</summary>
    public async Task ReadAllOwnPagesAsync()
    {
        var found = new List<string> { seatPath };
        for (var next = 0; next < found.Count; next++)
        {
            var response = await Page.APIRequest.GetAsync(found[next]);
            var content = await response.TextAsync();
            Assert.True(response.Ok, $"{found[next]} answers {response.Status}");
            Assert.DoesNotContain(rival, content);
            Assert.DoesNotContain($"<{UsersMarkup}>", content);

            var links = BidderLink().Matches(content).Select(link => link.Groups["path"].Value);
            found.AddRange([.. links.Except(found)]);
        }

        Assert.Contains($"{seatPath}/history/1", found);
    }

    [GeneratedRegex("href=\"(?<path>/bidder/[^\"?#]*)\"")]
    private static partial Regex BidderLink();

    [GeneratedRegex("is open|has finished")]
    private static partial Regex StepThatAwaitsBidder();

    /// <summary>Waits until the page, by itself, has something for the bidder. It then stays as it is.</summary>
    private async Task<string> NextStepAsync()
    {
        var title = Page.Locator("#next-title");
        await Expect(title).ToHaveTextAsync(StepThatAwaitsBidder());
        await CheckPageAsync();
        return await title.InnerTextAsync();
    }

    private async Task CheckPageAsync()
    {
        await Page.WaitForLoadStateAsync();
        Assert.DoesNotContain(rival, await Page.ContentAsync());
        Assert.Equal(0, await Page.Locator(UsersMarkup).CountAsync());

        var contentWidth = await Page.EvaluateAsync<int>("document.documentElement.scrollWidth");
        Assert.True(contentWidth <= Page.ViewportSize.Width, $"{Page.Url} is {contentWidth} pixels wide");
    }
}
