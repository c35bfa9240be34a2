using System.Collections;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ica.Core;

namespace Ica.Hosting;

/// <summary>
/// Reads ProtoJSON strictly, and names the field of every error, which protobuf's own parser does not. Each method
/// starts on its value's first token, and ends on the last.
/// </summary>
internal sealed class JsonMessageReader(Allowance allowance)
{
    private const int MapKeyNumber = 1;
    private const int MapValueNumber = 2;

    public static FieldDescriptor FieldNamed(string name, MessageDescriptor type)
    {
        var fields = type.Fields.InDeclarationOrder();
        if (fields.FirstOrDefault(field => name == field.Name || name == field.JsonName) is { } found)
            return found;

        var known = fields.Count == 0 ? "none" : string.Join(", ", fields.Select(field => field.JsonName));
        throw new InputException(name, $"is not a field of {type.Name}, which has {known}");
    }

    public IMessage Read(ReadOnlySpan<byte> utf8, MessageDescriptor type)
    {
        var byteOrderMark = Encoding.UTF8.Preamble;
        var json = new Utf8JsonReader(utf8.StartsWith(byteOrderMark) ? utf8[byteOrderMark.Length..] : utf8);
        try
        {
            json.Read();
            Require.That(json.TokenType == JsonTokenType.StartObject, "", "the body must be a JSON object");
            var message = ReadMessage(ref json, type);

            // This fails if anything follows the object.
            json.Read();
            return message;
        }
        catch (JsonException error)
        {
            var place = $"line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}";
            throw new InputException("", $"the body is not valid JSON at {place}");
        }
    }

    /// <summary>Moves to the next member's value, and gives its name. Null at the end of the object.</summary>
    private static string? NextMember(ref Utf8JsonReader json)
    {
        json.Read();
        if (json.TokenType == JsonTokenType.EndObject)
            return null;

        var name = JsonScalars.TextOf(ref json);
        json.Read();
        return name;
    }

    /// <summary>Skips this entry of a list or map and all after it, and gives their number.</summary>
    private static int SkipEntries(ref Utf8JsonReader json)
    {
        var count = 0;
        for (; json.TokenType is not (JsonTokenType.EndArray or JsonTokenType.EndObject); json.Read())
        {
            json.Skip();
            count++;
        }

        return count;
    }

    private IMessage ReadMessage(ref Utf8JsonReader json, MessageDescriptor type)
    {
        Require.That(json.TokenType == JsonTokenType.StartObject, "", "must be an object");
        var message = type.Parser.ParseFrom(ByteString.Empty);
        var given = new List<FieldDescriptor>();
        while (NextMember(ref json) is { } name)
        {
            var field = FieldNamed(name, type);
            if (json.TokenType == JsonTokenType.Null)
                continue;

            Require.That(!given.Contains(field), field.Name, "is given twice");
            given.Add(field);
            if (field.RealContainingOneof?.Accessor.GetCaseFieldDescriptor(message) is { } rival)
                throw new InputException(field.Name, $"cannot be given together with {rival.Name}");

            if (field.IsMap)
                ReadMap(ref json, field, (IDictionary)field.Accessor.GetValue(message));
            else if (field.IsRepeated)
                ReadList(ref json, field, (IList)field.Accessor.GetValue(message));
            else
                field.Accessor.SetValue(message, ReadValue(ref json, field, field.Name));
        }

        return message;
    }

    private void ReadList(ref Utf8JsonReader json, FieldDescriptor field, IList list)
    {
        Require.That(json.TokenType == JsonTokenType.StartArray, field.Name, "must be a list");
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            CountEntry(ref json, field, list.Count);
            list.Add(ReadValue(ref json, field, $"{field.Name}[{list.Count}]"));
        }
    }

    private void ReadMap(ref Utf8JsonReader json, FieldDescriptor field, IDictionary map)
    {
        Require.That(json.TokenType == JsonTokenType.StartObject, field.Name, "must be an object");
        var entryFields = field.MessageType.Fields;
        while (NextMember(ref json) is { } name)
        {
            CountEntry(ref json, field, map.Count);
            var place = $"{field.Name}.{name}";
            var key = Require.Within(place, () => JsonScalars.Parse(name, entryFields[MapKeyNumber]));
            Require.That(!map.Contains(key), place, "is given twice");
            map[key] = ReadValue(ref json, entryFields[MapValueNumber], place);
        }
    }

    private object ReadValue(ref Utf8JsonReader json, FieldDescriptor field, string place)
    {
        try
        {
            return JsonScalars.IsScalar(field)
                ? JsonScalars.Read(ref json, field)
                : ReadMessage(ref json, field.MessageType);
        }
        catch (InputException error)
        {
            throw error.Under(place);
        }
    }

    private void CountEntry(ref Utf8JsonReader json, FieldDescriptor field, int index)
    {
        if (Allowance.IsFull(field, index))
            throw Allowance.TooLong(field, index + SkipEntries(ref json));

        try
        {
            allowance.CountEntry(field);
        }
        catch (InputException error)
        {
            throw error.Under(field.Name);
        }
    }
}
