using System.Collections;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>
/// Sets a message's fields from YAML, so that files and --set take exactly the fields of the protos. Keys may be dotted
/// paths, enums are written as on the command line, and a bare word stands for a message with that name.
/// </summary>
internal static class MessageBinder
{
    private const int MapValueFieldNumber = 2;

    /// <param name="parent">The path to the message, for errors.</param>
    public static void Set(IMessage message, string key, YamlNode value, string parent = "")
    {
        var parts = key.Split('.', 2);
        var name = parts[0];
        var path = parent is "" ? name : $"{parent}.{name}";
        var field = FieldNamed(name, message.Descriptor, value, path);

        if (parts is [_, var innerKey])
            value = Nest(field, innerKey, value);
        if (Yaml.IsNull(value))
            return;

        var current = field.Accessor.GetValue(message);
        if (field.IsMap)
            MergeIntoMap((IDictionary)current, field, value, path);
        else if (field.IsRepeated)
            ReplaceList((IList)current, field, value, path);
        else
            field.Accessor.SetValue(message, ReadValue(field, value, path, current));
    }

    private static FieldDescriptor FieldNamed(string name, MessageDescriptor type, YamlNode value, string path)
    {
        var fields = type.Fields.InDeclarationOrder();
        if (fields.FirstOrDefault(field => Yaml.IsSameKey(field.Name, name)) is { } found)
            return found;

        throw Yaml.UnknownKey(value, path, fields.Select(field => field.Name));
    }

    /// <summary>Turns the rest of a dotted key into nesting. In a map, its first part names the entry.</summary>
    private static YamlMappingNode Nest(FieldDescriptor field, string innerKey, YamlNode value)
    {
        if (field.IsMap && innerKey.Split('.', 2) is [var entryName, var keyInEntry])
            return Mapping(entryName, Mapping(keyInEntry, value));

        return Mapping(innerKey, value);
    }

    private static YamlMappingNode Mapping(string key, YamlNode value) => new() { { key, value } };

    private static void MergeIntoMap(IDictionary map, FieldDescriptor field, YamlNode node, string path)
    {
        var valueField = field.MessageType.Fields[MapValueFieldNumber];
        foreach (var (name, entry) in Yaml.Entries(node, path))
        {
            var current = map.Contains(name) ? map[name] : null;
            map[name] = ReadValue(valueField, entry, $"{path}.{name}", current);
        }
    }

    private static void ReplaceList(IList list, FieldDescriptor field, YamlNode node, string path)
    {
        list.Clear();
        foreach (var (index, item) in ItemsOf(field, node, path).Index())
        {
            var itemPath = $"{path}[{index}]";
            if (Yaml.IsNull(item) && field.FieldType == FieldType.Message)
                throw Yaml.Error(item, itemPath, "is empty; remove it, or put a name such as Null in quotes");

            var value = ReadValue(field, item, itemPath, current: null);
            list.Add(value ?? throw Yaml.Error(item, itemPath, "is not a valid entry"));
        }
    }

    /// <summary>Texts are not split here: only the catalogue can tell whether a comma is part of a name.</summary>
    private static IList<YamlNode> ItemsOf(FieldDescriptor field, YamlNode node, string path) =>
        (field.FieldType, node) switch
        {
            (FieldType.String, _) => Yaml.Items(node),
            (FieldType.Int32, YamlScalarNode { Value: { } text }) =>
            [
                .. text.Split(',').Select(number => new YamlScalarNode(number)),
            ],
            _ => TypedList.Items(node, path),
        };

    private static object? ReadValue(FieldDescriptor field, YamlNode node, string path, object? current)
    {
        var hasFields = field.FieldType == FieldType.Message && field.MessageType != Duration.Descriptor;
        return hasFields
            ? ReadMessage(field.MessageType, node, path, current as IMessage)
            : ReadScalar(field, Yaml.Text(node, path), Yaml.Place(node, path));
    }

    /// <summary>A message without a name field may also be just switched on, or off, which gives null.</summary>
    private static IMessage? ReadMessage(MessageDescriptor type, YamlNode node, string path, IMessage? current)
    {
        var message = current ?? type.Parser.ParseFrom(ByteString.Empty);

        var isBareName = node is YamlScalarNode && type.FindFieldByName("name") is not null;
        if (isBareName)
            node = Mapping("name", node);
        if (node is YamlScalarNode { Value: { } word } && ParseFlag(word) is { } isOn)
            return isOn ? message : null;

        Yaml.RequireNoConflict(Yaml.Entries(node, path), Yaml.Fold);
        foreach (var (key, value) in Yaml.Entries(node, path))
            Set(message, key, value, path);
        return message;
    }

    private static object ReadScalar(FieldDescriptor field, string text, string place)
    {
        return field.FieldType switch
        {
            FieldType.String => text,
            FieldType.Bool => ParseFlag(text) ?? throw IsNot("true or false"),
            FieldType.Enum => Choices.Parse(field.EnumType.ClrType, text, place),
            FieldType.Int32 => ParseInt32(text) ?? throw IsNot("a whole number such as 1200"),
            FieldType.Int64 => NumberText.Whole(text) ?? throw IsNot("a whole number such as 1200"),
            FieldType.Double => NumberText.Real(text) ?? throw IsNot("a number such as 1234.5"),
            _ => DurationText.Parse(text)?.ToDuration() ?? throw IsNot("a duration such as 90s, 10m, 2h or 1d"),
        };

        InputException IsNot(string expected) => new(place, $"{Require.Quote(text)} is not {expected}");
    }

    private static bool? ParseFlag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => null,
        };

    private static int? ParseInt32(string text) =>
        NumberText.Whole(text) is >= int.MinValue and <= int.MaxValue and var number ? (int)number : null;
}
