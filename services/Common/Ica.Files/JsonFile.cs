using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ica.Files;

/// <summary>JSON as people and scripts write it, with errors that name the place.</summary>
internal static partial class JsonFile
{
    public static T Read<T>(string path)
        where T : IMessage, new() => Parse(TextFile.Read(path), path, root => Message<T>(root, path));

    /// <summary>A message that has a format_version, which is checked first so that a later format is not taken for a broken one.</summary>
    public static T Message<T>(JsonElement root, string source)
        where T : IMessage, new()
    {
        var version = root.EnumerateObject()
            .Where(field => Yaml.Fold(field.Name) == "formatversion")
            .Select(field => field.Value.ToString())
            .FirstOrDefault("1");
        Require.That(
            version is "1" or "1.0",
            source,
            $"has format version {Require.Quote(version)}, and this release reads only version 1"
        );
        try
        {
            return JsonParser.Default.Parse<T>(JsonSerializer.Serialize(root));
        }
        catch (InvalidProtocolBufferException e)
        {
            throw new InputException($"{source}, {PlaceOfFault(root, new T().Descriptor).TrimStart('.')}", e.Message);
        }
    }

    public static T Parse<T>(string text, string source, Func<JsonElement, T> read)
    {
        try
        {
            // Python writes NaN bare. In quotes it reaches the check that names its field.
            using var document = JsonDocument.Parse(
                BareNonNumber().Replace(text, match => match.Value[0] == '"' ? match.Value : $"\"{match.Value}\""),
                new()
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    AllowDuplicateProperties = false,
                }
            );
            return read(document.RootElement);
        }
        catch (JsonException e)
        {
            throw new InputException(
                e.LineNumber is { } line ? $"{source}, line {line + 1}" : source,
                $"is not valid JSON: {e.Message.Split(" LineNumber:")[0]}"
            );
        }
        catch (Exception e)
            when (e
                    is InvalidProtocolBufferException
                        or InvalidJsonException
                        or InvalidOperationException
                        or ArgumentException
            )
        {
            throw new InputException(source, e.Message);
        }
    }

    /// <summary>The parser names no place, so this looks for the innermost field that it refuses on its own.</summary>
    private static string PlaceOfFault(JsonElement message, MessageDescriptor type)
    {
        if (message.ValueKind != JsonValueKind.Object)
            return "";
        foreach (
            var property in message
                .EnumerateObject()
                .Where(property =>
                    Refuses(type, new Dictionary<string, JsonElement> { [property.Name] = property.Value })
                )
        )
        {
            var field = type
                .Fields.InDeclarationOrder()
                .FirstOrDefault(field => field.JsonName == property.Name || field.Name == property.Name);
            if (field is not { FieldType: FieldType.Message, IsMap: false })
                return $".{property.Name}";
            if (property.Value.ValueKind != JsonValueKind.Array)
                return $".{property.Name}{PlaceOfFault(property.Value, field.MessageType)}";
            return $".{property.Name}{property.Value.EnumerateArray().Index().Where(item => Refuses(field.MessageType, item.Item)).Select(item => $"[{item.Index}]{PlaceOfFault(item.Item, field.MessageType)}").FirstOrDefault()}";
        }

        return "";
    }

    private static bool Refuses(MessageDescriptor type, object json)
    {
        try
        {
            JsonParser.Default.Parse(JsonSerializer.Serialize(json), type);
            return false;
        }
        catch (InvalidProtocolBufferException)
        {
            return true;
        }
    }

    [GeneratedRegex(
        """
            "(?>[^"\\\n]|\\.)*"?|-?\b(?:NaN|Infinity)\b
            """
    )]
    private static partial Regex BareNonNumber();
}
