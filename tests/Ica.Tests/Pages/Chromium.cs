using Microsoft.Playwright;

namespace Ica.Tests.Pages;

/// <summary>The system's Chromium, started once for all tests of a class. Without it they are skipped.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright driver;
    private IBrowser browser;

    public async Task<IBrowser> BrowserAsync()
    {
        var program = Repository.Tool("chromium");
        driver ??= await Playwright.CreateAsync();
        return browser ??= await driver.Chromium.LaunchAsync(new() { ExecutablePath = program });
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();

        driver?.Dispose();
    }
}
