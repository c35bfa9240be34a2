namespace Ica.Portal.SigningIn;

/// <summary>A link with a bidder's token after its "#", which browsers keep out of requests and referrers.</summary>
internal static class Invitation
{
    /// <param name="site">The portal's address, without a path.</param>
    public static string Link(string site, string token) => $"{site}/join#{token}";

    public static string Link(HttpRequest request, string token) => Link($"{request.Scheme}://{request.Host}", token);

    /// <summary>The token in a pasted link, or the token itself.</summary>
    public static string TokenIn(string pasted) => pasted[(pasted.LastIndexOf('#') + 1)..].Trim();
}
