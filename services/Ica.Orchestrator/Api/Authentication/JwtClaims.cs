using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Orchestrator.Api;

/// <summary>Reads what a JWT says of its holder. Providers differ in the claims that they use.</summary>
internal static class JwtClaims
{
    private static readonly string[] ScopeClaims = ["scope", "scp"];
    private static readonly string[] RoleClaims = ["role", "roles", "groups", .. ScopeClaims];
    private static readonly string[] NameClaims = ["preferred_username", "email", "name", "sub"];

    /// <param name="path">The one claim that counts, with dots between nested names. Null for the usual ones.</param>
    public static string[] Roles(JsonWebToken token, string? path) => Read(token, path is null ? RoleClaims : [path]);

    public static string Name(JsonWebToken token) => Read(token, NameClaims).FirstOrDefault(name => name is not "", "");

    public static string[] Organisations(JsonWebToken token, string path) =>
        [.. Read(token, [path]).Where(name => !string.IsNullOrWhiteSpace(name)).Distinct()];

    private static string[] Read(JsonWebToken token, string[] paths)
    {
        using var payload = JsonDocument.Parse(Base64UrlEncoder.Decode(token.EncodedPayload));
        return [.. paths.SelectMany(claim => TextsAt(payload.RootElement, claim))];
    }

    /// <summary>Scopes come as one text with spaces. Any other name may hold spaces itself.</summary>
    private static IEnumerable<string> TextsAt(JsonElement payload, string path)
    {
        if (Find(payload, path) is not { } claim)
            return [];

        var texts = TextsOf(claim);
        return ScopeClaims.Contains(path) ? texts.SelectMany(scopes => scopes.Split(' ')) : texts;
    }

    /// <summary>
    /// A name may hold dots itself, as "https://example.com/roles" does, so each dot may or may not be a step down.
    /// The longest name that leads to a value is taken.
    /// </summary>
    private static JsonElement? Find(JsonElement parent, string path)
    {
        if (parent.ValueKind != JsonValueKind.Object)
            return null;
        if (parent.TryGetProperty(path, out var whole))
            return whole;

        for (var dot = path.LastIndexOf('.'); dot > 0; dot = path.LastIndexOf('.', dot - 1))
        {
            var hasChild = parent.TryGetProperty(path[..dot], out var child);
            if (hasChild && Find(child, path[(dot + 1)..]) is { } nested)
                return nested;
        }

        return null;
    }

    private static IEnumerable<string> TextsOf(JsonElement claim) =>
        claim.ValueKind switch
        {
            JsonValueKind.Array => claim.EnumerateArray().SelectMany(TextsOf),
            JsonValueKind.String => [claim.GetString()!],
            JsonValueKind.Number => [claim.GetRawText()],
            _ => [],
        };
}
