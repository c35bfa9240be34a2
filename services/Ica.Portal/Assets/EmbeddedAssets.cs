using System.Collections.Frozen;
using System.Reflection;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;

namespace Ica.Portal.Assets;

/// <summary>The scripts, styles and images of the assemblies that bring pages, each by its file name alone.</summary>
internal sealed class EmbeddedAssets(ApplicationPartManager parts)
{
    private const string Prefix = "assets/";

    private readonly FrozenDictionary<string, Asset> byName = parts
        .ApplicationParts.OfType<AssemblyPart>()
        .SelectMany(part => AssetsOf(part.Assembly))
        .ToFrozenDictionary(asset => asset.Name);

    public IResult Serve(string name, HttpResponse response)
    {
        if (!byName.TryGetValue(Prefix + name, out var asset))
            return Results.NotFound();

        // The browser asks each time whether its copy is current, so an upgrade never mixes versions.
        response.Headers.CacheControl = "no-cache";
        return Results.Bytes(asset.Bytes, asset.ContentType, entityTag: asset.Tag);
    }

    private static IEnumerable<Asset> AssetsOf(Assembly assembly) =>
        assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => Load(assembly, name));

    private static Asset Load(Assembly assembly, string name)
    {
        using var resource = assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);

        var contentType = new FileExtensionContentTypeProvider().Mappings[Path.GetExtension(name)];
        var tag = new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(bytes))}\"");
        return new Asset(name, bytes, $"{contentType}; charset=utf-8", tag);
    }

    private sealed record Asset(string Name, byte[] Bytes, string ContentType, EntityTagHeaderValue Tag);
}
