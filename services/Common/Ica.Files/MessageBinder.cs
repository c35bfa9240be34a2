using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>
/// Sets a message's fields from YAML, so that files and --set take exactly the fields of the protos. Keys may be dotted paths,
/// enums are written as on the command line, and a bare word stands for a message with that name.
/// </summary>
internal static partial class MessageBinder
{
    public static void Set(IMessage message, string key, YamlNode value, string parent = "")
    {
        var (head, tail) = key.Split('.', 2) is [var first, var rest] ? (first, rest) : (key, null);
        var path = parent is "" ? head : $"{parent}.{head}";
        var fields = message.Descriptor.Fields.InDeclarationOrder();
        var field = fields.FirstOrDefault(field => Yaml.Fold(field.Name) == Yaml.Fold(head))
            ?? throw Yaml.Error(
                value,
                path,
                $"is not one of the keys {string.Join(", ", fields.Select(field => field.Name))}"
            );
        if (tail is not null)
            value = Nest(field, tail, value);
        if (Yaml.IsNull(value))
            return;

        var current = field.Accessor.GetValue(message);
        if (field.IsMap)
        {
            var map = (IDictionary)current;
            foreach (var (name, entry) in Yaml.Entries(value, path))
                map[name] = Convert(
                    field.MessageType.Fields[2],
                    entry,
                    $"{path}.{name}",
                    map.Contains(name) ? map[name] : null
                );
        }
        else if (field.IsRepeated)
        {
            var list = (IList)current;
            list.Clear();
            foreach (var (k, item) in Yaml.Items(value).Index())
                list.Add(
                    Convert(field, item, $"{path}[{k}]", null)
                        ?? throw Yaml.Error(item, $"{path}[{k}]", "is not a valid entry")
                );
        }
        else
        {
            field.Accessor.SetValue(message, Convert(field, value, path, current));
        }
    }

    /// <summary>Seconds, or numbers with the units d, h, m and s, as in 1h30m.</summary>
    public static TimeSpan? ParseDuration(string text)
    {
        if (DurationPattern().Match(text.Trim()) is not { Success: true } match)
            return null;
        var seconds = match
            .Groups["number"]
            .Captures.Zip(match.Groups["unit"].Captures, (number, unit) => double.Parse(number.Value)
                * (unit.Length == 0 ? 's' : char.ToLowerInvariant(unit.Value[0])) switch
                {
                    'd' => 86_400,
                    'h' => 3600,
                    'm' => 60,
                    _ => 1,
                })
            .Sum();
        return seconds < 1e10 ? TimeSpan.FromSeconds(seconds) : null;
    }

    private static YamlMappingNode Nest(FieldDescriptor field, string tail, YamlNode value) =>
        field.IsMap && tail.Split('.', 2) is [var name, var rest]
            ? new()
            {
                {
                    name,
                    new YamlMappingNode { { rest, value } }
                },
            }
            : new() { { tail, value } };

    private static object? Convert(FieldDescriptor field, YamlNode node, string path, object? current)
    {
        if (field.FieldType == FieldType.Message && field.MessageType != Duration.Descriptor)
        {
            var message = current as IMessage ?? field.MessageType.Parser.ParseFrom(ByteString.Empty);
            if (node is YamlScalarNode && field.MessageType.FindFieldByName("name") is not null)
                node = new YamlMappingNode { { "name", node } };
            if (node is YamlScalarNode { Value: { } word } && Flag(word) is { } present)
                return present ? message : null;
            foreach (var (key, value) in Yaml.Entries(node, path))
                Set(message, key, value, path);
            return message;
        }

        var text = Yaml.Text(node, path);
        var digits = text.Replace("_", "", StringComparison.Ordinal);
        return field.FieldType switch
        {
            FieldType.String => text,
            FieldType.Bool => Flag(text) ?? throw Wrong("true or false"),
            FieldType.Enum => Choices.Parse(field.EnumType.ClrType, text, Yaml.Error(node, path, "").Field),
            FieldType.Int32 => int.TryParse(digits, NumberStyles.Float, null, out var whole)
                ? whole
                : throw Wrong("a whole number"),
            FieldType.Int64 => long.TryParse(digits, NumberStyles.Float, null, out var large)
                ? large
                : throw Wrong("a whole number"),
            FieldType.Double => double.TryParse(digits, NumberStyles.Float, null, out var number)
            && double.IsFinite(number)
                ? number
                : throw Wrong("a number such as 1234.5"),
            _ => ParseDuration(text)?.ToDuration() ?? throw Wrong("a duration such as 90s, 10m, 2h or 1d"),
        };

        InputException Wrong(string wanted) => Yaml.Error(node, path, $"{Require.Quote(text)} is not {wanted}");
    }

    private static bool? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => null,
        };

    [GeneratedRegex(
        @"^(?:(?>(?<number>[0-9]+(?:\.[0-9]+)?)) *(?<unit>days?|d|hours?|h|minutes?|min|m|seconds?|s|$) *)+$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DurationPattern();
}
