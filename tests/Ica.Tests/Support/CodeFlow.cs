using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Tests.Support;

/// <summary>A provider's sign-in page and token endpoint, for one client that must use its secret and PKCE.</summary>
internal sealed class CodeFlow(IdentityProvider provider)
{
    public const string ClientId = "ica-portal";
    public const string ClientSecret = "the-portals-client-secret";

    private readonly ConcurrentDictionary<string, Dictionary<string, string>> requestsByCode = [];

    /// <summary>What the access token of the next person to sign in says.</summary>
    public IdentityProvider.Claims Account { get; set; } = new();

    public void Map(WebApplication site)
    {
        site.MapGet("/authorize", Authorize);
        site.MapPost("/token", RedeemAsync);
    }

    private static string LinkBack(string text, Dictionary<string, string> request, string name, string value)
    {
        var answer = new Dictionary<string, string> { ["state"] = request["state"], [name] = value };
        var address = QueryHelpers.AddQueryString(request["redirect_uri"], answer);
        return $"""<a href="{WebUtility.HtmlEncode(address)}">{text}</a>""";
    }

    private static bool Fits(IFormCollection redemption, Dictionary<string, string> request)
    {
        var verifier = Encoding.ASCII.GetBytes(redemption["code_verifier"].ToString());
        return Base64UrlEncoder.Encode(SHA256.HashData(verifier)) == request["code_challenge"]
            && redemption["redirect_uri"] == request["redirect_uri"]
            && redemption["client_id"] == ClientId
            && redemption["client_secret"] == ClientSecret;
    }

    private IResult Authorize(HttpRequest http)
    {
        var request = http.Query.ToDictionary(parameter => parameter.Key, parameter => parameter.Value.ToString());
        var code = Guid.NewGuid().ToString();
        requestsByCode[code] = request;

        var allow = LinkBack("Allow", request, "code", code);
        var deny = LinkBack("Deny", request, "error", "access_denied");
        return Results.Content($"{allow} {deny}", "text/html");
    }

    private async Task<IResult> RedeemAsync(HttpRequest http)
    {
        var redemption = await http.ReadFormAsync();
        if (!requestsByCode.TryRemove(redemption["code"], out var request) || !Fits(redemption, request))
            return Results.BadRequest(new { error = "invalid_grant" });

        var identity = new { nonce = request["nonce"], iat = DateTimeOffset.UtcNow.ToUnixTimeSeconds() };
        var tokens = new
        {
            token_type = "Bearer",
            access_token = provider.Sign(Account),
            id_token = provider.Sign(new() { Grants = JsonSerializer.Serialize(identity), Audience = ClientId }),
        };
        return Results.Json(tokens);
    }
}
