using System.Text.Json;
using Ica.Portal.Rounds;
using Microsoft.Playwright;

namespace Ica.Tests.Pages;

/// <summary>The page on which a bidder answers a round. It knows only what the page holds.</summary>
/// <param name="byKeyboard">Reaches every control with the Tab key, and never uses the mouse.</param>
internal sealed class RoundPage(Visitor bidder, bool byKeyboard = false)
{
    private const int MostTabs = 500;

    private IPage Page => bidder.Page;

    /// <summary>Goes there from any of the bidder's pages, and waits for the form of a round.</summary>
    public async Task OpenAsync()
    {
        var navigation = Page.GetByRole(AriaRole.Navigation, new() { Name = "Main" });
        await PressAsync(navigation.GetByRole(AriaRole.Link, new() { Name = "Bid", Exact = true }));
        await WaitForFormAsync();
    }

    public async Task WaitForFormAsync()
    {
        await bidder.Button("Check my entries").WaitForAsync();
        await Page.WaitForLoadStateAsync();
    }

    /// <param name="name">Such as "Query 2", "Offer 1", "Your demand" or "Own bid 1".</param>
    public ILocator Entry(string name) => Page.GetByRole(AriaRole.Group, new() { Name = name, Exact = true });

    public ILocator Amount(string entry) => Entry(entry).GetByRole(AriaRole.Textbox);

    public ILocator Good(string entry, string name) => Entry(entry).GetByLabel(name, new() { Exact = true });

    public Task PressAsync(string entry, string button) =>
        PressAsync(Entry(entry).GetByRole(AriaRole.Button, new() { Name = button }));

    public Task SeesAsync(string entry, string text) => Assertions.Expect(Entry(entry)).ToContainTextAsync(text);

    public Task StateAsync(string entry, string amount) => TypeAsync(Amount(entry), amount);

    /// <summary>Adds a good that is not yet picked.</summary>
    public async Task PickAsync(string entry, string good, int units = 1)
    {
        var field = Good(entry, good);
        if (await field.GetAttributeAsync("type") is "checkbox")
            await PressAsync(field, "Space");
        else
            await TypeAsync(field, $"{units}");
    }

    /// <summary>Adds an empty bid of the bidder's own, and gives its name.</summary>
    public async Task<string> AddBidAsync()
    {
        await PressAsync(bidder.Button("Add a bid"));
        return await Page.Locator("#own-bids .entry").Last.GetAttributeAsync("aria-label");
    }

    /// <summary>Answers each query, or raises each clock bid. It tries every bundle of the sale.</summary>
    /// <param name="value">In a purchase, the cost.</param>
    public async Task AnswerTruthfullyAsync(Func<Bundle, double> value)
    {
        await WaitForFormAsync();
        var shown = await Page.Locator("#round").GetAttributeAsync("data-catalogue");
        var market = JsonSerializer.Deserialize<ShownMarket>(shown, JsonSerializerOptions.Web);

        var queries = Page.GetByRole(AriaRole.Region, new() { Name = "Queries" }).Locator(".entry");
        foreach (var query in await queries.AllAsync())
            await AnswerAsync(query, market, value);

        foreach (var improve in await bidder.Button("Improve the bid").AllAsync())
        {
            var bundle = FormText.Unpack(await improve.GetAttributeAsync("data-goods"), market.Catalogue);
            await PressAsync(improve);
            await TypeAsync(Page.Locator("input:focus"), FormText.Amount(value(bundle)));
        }
    }

    /// <summary>Asks for the check, and waits for the review, or for the form with its errors.</summary>
    public Task CheckAsync() => SubmitAsync("Check my entries");

    /// <summary>Confirms a review, and waits for the answer, which is the receipt unless it was refused.</summary>
    public Task ConfirmAsync() => SubmitAsync("Confirm binding bids");

    /// <summary>Plays the open round from any of the bidder's pages to the receipt.</summary>
    public async Task PlayAsync(Func<Bundle, double> value)
    {
        await OpenAsync();
        await AnswerTruthfullyAsync(value);
        await CheckAsync();
        await ConfirmAsync();
        await bidder.SeesAsync("Receipt for round");
    }

    private async Task AnswerAsync(ILocator query, ShownMarket market, Func<Bundle, double> value)
    {
        var name = await query.GetAttributeAsync("aria-label");
        var bundle = FormText.Unpack(await query.Locator("[name=goods]").InputValueAsync(), market.Catalogue);
        if (await query.GetAttributeAsync("data-prices") is { Length: > 0 } prices)
        {
            bundle = await BestBundleAsync(query, market, JsonSerializer.Deserialize<double[]>(prices), value);
            await PressAsync(name, "nothing");
            foreach (var (good, units) in bundle.Lots)
                await PickAsync(name, market.Goods[good].Name, units);
        }

        if (!bundle.IsEmpty && await Amount(name).IsVisibleAsync())
            await StateAsync(name, FormText.Amount(value(bundle)));
    }

    private static async Task<Bundle> BestBundleAsync(
        ILocator query,
        ShownMarket market,
        double[] prices,
        Func<Bundle, double> value
    )
    {
        var candidates = Markets.AllBundles(market.Catalogue).Where(market.Allows);
        if (await query.GetAttributeAsync("data-available") is not "all" and var offered)
        {
            var available = FormText.Unpack(offered, market.Catalogue);
            candidates = candidates.Where(bundle => bundle.FitsIn(available));
        }

        var isPurchase = await query.GetByRole(AriaRole.Button, new() { Name = "Supply nothing" }).IsVisibleAsync();
        return isPurchase ? candidates.MinBy(Surplus) : candidates.MaxBy(Surplus);

        double Surplus(Bundle bundle) => bundle.IsEmpty ? 0 : value(bundle) - bundle.Cost(prices);
    }

    private async Task SubmitAsync(string button)
    {
        await Page.WaitForLoadStateAsync();
        var loaded = new TaskCompletionSource();
        Page.Load += OnLoad;
        await PressAsync(bidder.Button(button));
        await loaded.Task.WaitAsync(TimeSpan.FromMinutes(1));
        Page.Load -= OnLoad;

        void OnLoad(object sender, IPage page) => loaded.TrySetResult();
    }

    public async Task PressAsync(ILocator control, string key = "Enter")
    {
        if (!byKeyboard)
        {
            await control.ClickAsync();
            return;
        }

        await TabToAsync(control);
        await control.PressAsync(key);
    }

    private async Task TypeAsync(ILocator field, string text)
    {
        if (!byKeyboard)
        {
            await field.FillAsync(text);
            return;
        }

        await TabToAsync(field);
        await Page.Keyboard.PressAsync("ControlOrMeta+A");
        await Page.Keyboard.TypeAsync(text);
    }

    private async Task TabToAsync(ILocator control)
    {
        const string KeyTowards = """
            control => {
              if (control === document.activeElement) return null;
              const place = document.activeElement.compareDocumentPosition(control);
              return place & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab";
            }
            """;

        for (var tabs = 0; tabs < MostTabs; tabs++)
        {
            if (await control.EvaluateAsync<string>(KeyTowards) is not { } key)
                return;

            await Page.Keyboard.PressAsync(key);
        }

        Assert.Fail($"The Tab key does not reach {control}");
    }

    private sealed record ShownGood(string Name, int Units);

    private sealed record ShownLimit(long Most, Dictionary<int, int> Weights);

    private sealed record ShownMarket(ShownGood[] Goods, ShownLimit[] Limits)
    {
        public Catalogue Catalogue => Catalogue.Of(Goods.Select(good => good.Units));

        public bool Allows(Bundle bundle) =>
            Limits.All(limit =>
                bundle.Lots.Sum(lot => lot.Count * limit.Weights.GetValueOrDefault(lot.Good)) <= limit.Most
            );
    }
}
