using System.Collections.Frozen;
using System.Security.Cryptography;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Ica.Portal.Assets;

/// <summary>The scripts, styles and images of this folder, each by its file name alone.</summary>
internal static class EmbeddedAssets
{
    private static readonly FrozenDictionary<string, Asset> ByName = typeof(EmbeddedAssets)
        .Assembly.GetManifestResourceNames()
        .ToFrozenDictionary(name => name, Load);

    public static IResult Serve(string name, HttpResponse response)
    {
        if (!ByName.TryGetValue(name, out var asset))
            return Results.NotFound();

        // The browser asks each time whether its copy is current, so an upgrade never mixes versions.
        response.Headers.CacheControl = "no-cache";
        return Results.Bytes(asset.Bytes, asset.ContentType, entityTag: asset.Tag);
    }

    private static Asset Load(string name)
    {
        using var resource = typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);

        var contentType = new FileExtensionContentTypeProvider().Mappings[Path.GetExtension(name)];
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(bytes))}\"");
        return new Asset(bytes, $"{contentType}; charset=utf-8", tag);
    }

    private sealed record Asset(byte[] Bytes, string ContentType, EntityTagHeaderValue Tag);
}
