using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf;

namespace Ica.Cli.Files;

/// <summary>JSON as people and scripts write it, with errors that name the place.</summary>
internal static partial class JsonFile
{
    public static T Read<T>(string path) where T : IMessage, new() => Parse(TextFile.Read(path), path, root => Message<T>(root, path));

    /// <summary>A message that has a format_version, which is checked first so that a later format is not taken for a broken one.</summary>
    public static T Message<T>(JsonElement root, string source) where T : IMessage, new()
    {
        var version = root.EnumerateObject().Where(field => Yaml.Fold(field.Name) == "formatversion").Select(field => field.Value.ToString()).FirstOrDefault("1");
        Require.That(version == "1", source, $"has format version {Require.Quote(version)}, and this release reads only version 1");
        return JsonParser.Default.Parse<T>(JsonSerializer.Serialize(root));
    }

    public static T Parse<T>(string text, string source, Func<JsonElement, T> read)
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

    [GeneratedRegex("""
        "(?>[^"\\\n]|\\.)*"?|-?\b(?:NaN|Infinity)\b
        """)]
    private static partial Regex BareNonNumber();
}
