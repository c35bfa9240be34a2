using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ica.Files;

/// <summary>JSON as people and scripts write it, with errors that name the place.</summary>
internal static partial class JsonFile
{
    private const string QuotedText = @"""(?>[^""\\\n]|\\.)*""?";
    private const string NonNumber = @"-?\b(?:NaN|Infinity)\b";

    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
    };

    public static T Read<T>(string path)
        where T : IMessage, new() => Parse(TextFile.Read(path), path, root => Message<T>(root, path));

    /// <summary>A message that has a format_version.</summary>
    public static T Message<T>(JsonElement root, string source)
        where T : IMessage, new()
    {
        // The version comes first, so that a later format is not taken for a broken one.
        var version = Find(root, "formatversion")?.ToString() ?? "1";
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
            var place = PlaceOfFault(root, new T().Descriptor).TrimStart('.');
            throw new InputException($"{source}, {place}", e.Message);
        }
    }

    public static T Parse<T>(string text, string source, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(QuoteNonNumbers(text), Options);
            return read(document.RootElement);
        }
        catch (JsonException e)
        {
            var place = e.LineNumber is { } line ? $"{source}, line {line + 1}" : source;
            var reason = e.Message.Split(" LineNumber:")[0];
            throw new InputException(place, $"is not valid JSON: {reason}");
        }
        catch (Exception e) when (IsCausedByContent(e))
        {
            throw new InputException(source, e.Message);
        }
    }

    /// <summary>An object's property, by its name as <see cref="Yaml.Fold"/> spells it.</summary>
    public static JsonElement? Find(JsonElement parent, string foldedName)
    {
        foreach (var property in parent.EnumerateObject())
        {
            if (Yaml.Fold(property.Name) == foldedName)
                return property.Value;
        }

        return null;
    }

    private static bool IsCausedByContent(Exception e) =>
        e is InvalidProtocolBufferException or InvalidJsonException or InvalidOperationException or ArgumentException;

    /// <summary>Python writes NaN bare. In quotes it reaches the check that names its field.</summary>
    private static string QuoteNonNumbers(string text) =>
        TextOrNonNumber().Replace(text, match => match.Value.StartsWith('"') ? match.Value : $"\"{match.Value}\"");

    /// <summary>The parser names no place, so this looks for the innermost field that it refuses on its own.</summary>
    private static string PlaceOfFault(JsonElement message, MessageDescriptor type)
    {
        if (message.ValueKind != JsonValueKind.Object)
            return "";

        foreach (var property in message.EnumerateObject())
        {
            var propertyAlone = new Dictionary<string, JsonElement> { [property.Name] = property.Value };
            if (IsRefused(propertyAlone, type))
                return $".{property.Name}{PlaceInProperty(property, type)}";
        }

        return "";
    }

    private static string PlaceInProperty(JsonProperty property, MessageDescriptor parentType)
    {
        var fields = parentType.Fields.InDeclarationOrder();
        var field = fields.FirstOrDefault(field => field.JsonName == property.Name || field.Name == property.Name);
        if (field is not { FieldType: FieldType.Message, IsMap: false })
            return "";

        return property.Value.ValueKind == JsonValueKind.Array
            ? PlaceInList(property.Value, field.MessageType)
            : PlaceOfFault(property.Value, field.MessageType);
    }

    private static string PlaceInList(JsonElement list, MessageDescriptor itemType)
    {
        foreach (var (index, item) in list.EnumerateArray().Index())
        {
            if (IsRefused(item, itemType))
                return $"[{index}]{PlaceOfFault(item, itemType)}";
        }

        return "";
    }

    private static bool IsRefused(object json, MessageDescriptor type)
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

    // Quoted text is matched too, so that a NaN inside it is passed over.
    [GeneratedRegex($"{QuotedText}|{NonNumber}")]
    private static partial Regex TextOrNonNumber();
}
