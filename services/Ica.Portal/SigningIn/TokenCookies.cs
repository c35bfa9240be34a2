using System.Security.Cryptography;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;

namespace Ica.Portal.SigningIn;

/// <summary>A cookie that holds a visitor's token.</summary>
/// <param name="Path">The pages that get it.</param>
internal sealed record TokenCookie(string Name, string Path, TimeSpan Lifetime)
{
    private const int AuctioneerHours = 12;

    /// <summary>Sales take weeks, and a bidder should not have to look for its invitation.</summary>
    private const int BidderDays = 60;

    public static TokenCookie Auctioneer { get; } = new("ica-auctioneer", "/", TimeSpan.FromHours(AuctioneerHours));

    public static TokenCookie Of(Seat seat) => new("ica-bidder", seat.Path, TimeSpan.FromDays(BidderDays));
}

/// <summary>Keeps a visitor's token sealed in its own browser, so that any replica can serve it.</summary>
internal sealed class TokenCookies(IDataProtectionProvider protection)
{
    /// <summary>A JWT can be too long for one cookie.</summary>
    private readonly ChunkingCookieManager cookies = new();

    public void Keep(HttpContext http, TokenCookie cookie, string token)
    {
        var options = OptionsOf(cookie, http);
        options.MaxAge = cookie.Lifetime;

        var sealedToken = SealOf(cookie).Protect(token, cookie.Lifetime);
        cookies.AppendResponseCookie(http, cookie.Name, sealedToken, options);
    }

    /// <summary>Null if the cookie is missing, too old, or not sealed by us.</summary>
    public string? Find(HttpContext http, TokenCookie cookie)
    {
        if (cookies.GetRequestCookie(http, cookie.Name) is not { } sealedToken)
            return null;

        try
        {
            return SealOf(cookie).Unprotect(sealedToken);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    public void Forget(HttpContext http, TokenCookie cookie) =>
        cookies.DeleteCookie(http, cookie.Name, OptionsOf(cookie, http));

    private static CookieOptions OptionsOf(TokenCookie cookie, HttpContext http) =>
        new()
        {
            Path = cookie.Path,
            HttpOnly = true,
            SameSite = SameSiteMode.Lax,
            Secure = http.Request.IsHttps,
        };

    private ITimeLimitedDataProtector SealOf(TokenCookie cookie) =>
        protection.CreateProtector(cookie.Name, cookie.Path).ToTimeLimitedDataProtector();
}
