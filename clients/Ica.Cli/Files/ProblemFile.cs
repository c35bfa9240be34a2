using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Ica.Core.Models;

namespace Ica.Cli.Files;

/// <summary>One bidder's bid, as a bid file has it.</summary>
internal readonly record struct NamedBid(string Bidder, Report Bid);

/// <summary>Reads a winner determination problem, telling the format from the content.</summary>
internal static partial class ProblemFile
{
    /// <param name="supply">The goods of a bid table. Other formats have their own.</param>
    public static V1.SolveRequest Read(byte[] bytes, string source, Dialect dialect, V1.Catalogue? supply)
    {
        var text = bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] ? "" : TextFile.Decode(bytes, source, dialect.Encoding);
        var (isJson, isCats) = (JsonStart().IsMatch(text), CatsFile.Recognises(text));
        Require.That(supply is null || !(isJson || isCats), "--catalogue", "is only for bid tables");
        if (isJson) return ReadJson(text, source);
        return isCats ? CatsFile.Read(text, source) : BidTable.Read(TableFile.Read(bytes, source, dialect, BidTable.Columns), supply);
    }

    /// <summary>Joins the bids of each bidder, whatever the letter case of its name.</summary>
    public static V1.SolveRequest Of(V1.Catalogue catalogue, IReadOnlyList<NamedBid> bids, string source)
    {
        Require.That(bids.Count > 0, source, "holds no bids");
        Require.AtMost(bids.Count, Limits.Bids, source, "bids");
        var bidders = bids.GroupBy(bid => bid.Bidder, bid => bid.Bid, StringComparer.OrdinalIgnoreCase);
        return new() { Catalogue = catalogue, Bidders = { bidders.Select(own => new V1.ModelledBidder { Name = own.Key, Model = new XorBids([.. own]).ToMessage() }) } };
    }

    public static V1.SolveRequest Of(V1.SavedProblem saved) => new() { Catalogue = saved.Catalogue, Bidders = { saved.Bidders }, Problems = { saved.Problem ?? new() }, Seed = saved.Seed };

    /// <summary>Reads a message that has a format_version, which is checked first so that a later format is not taken for a broken one.</summary>
    public static T ReadVersioned<T>(string text, string source) where T : IMessage, new() => WithJson(text, source, root => Versioned<T>(root, source));

    private static V1.SolveRequest ReadJson(string text, string source) =>
        WithJson(text, source, root => root.ValueKind == JsonValueKind.Array ? SatsBids.Read(root, source) : Of(Versioned<V1.SavedProblem>(root, source)));

    private static T Versioned<T>(JsonElement root, string source) where T : IMessage, new()
    {
        var version = root.EnumerateObject().Where(field => Yaml.Fold(field.Name) == "formatversion").Select(field => field.Value.ToString()).FirstOrDefault("1");
        Require.That(version == "1", source, $"has format version {Require.Quote(version)}, and this release reads only version 1");
        return JsonParser.Default.Parse<T>(JsonSerializer.Serialize(root));
    }

    private static T WithJson<T>(string text, string source, Func<JsonElement, T> read)
    {
        try
        {
            // Python writes NaN bare. In quotes it reaches the check that names its field.
            using var document = JsonDocument.Parse(BareNonNumber().Replace(text, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""), new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, AllowDuplicateProperties = false });
            return read(document.RootElement);
        }
        catch (JsonException e)
        {
            throw new InputException(e.LineNumber is { } line ? $"{source}, line {line + 1}" : source, $"is not valid JSON: {e.Message.Split(" LineNumber:")[0]}");
        }
        catch (Exception e) when (e is InvalidProtocolBufferException or InvalidJsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(source, e.Message);
        }
    }

    [GeneratedRegex(@"\A(?>\s|//.*\n|/\*[\s\S]*?\*/)*(?:\{|\[\s*(?:[{\]/]|\z))")]
    private static partial Regex JsonStart();

    [GeneratedRegex("""
        "(?>[^"\\\n]|\\.)*"?|-?\b(?:NaN|Infinity)\b
        """)]
    private static partial Regex BareNonNumber();
}
