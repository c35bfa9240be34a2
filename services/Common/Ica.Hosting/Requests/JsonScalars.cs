using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Ica.Core;

namespace Ica.Hosting;

/// <summary>The values that ProtoJSON writes as one token, in a body or a query. A number may be in quotes.</summary>
internal static class JsonScalars
{
    public static bool IsScalar(FieldDescriptor field) =>
        field.FieldType != FieldType.Message
        || field.MessageType == Duration.Descriptor
        || field.MessageType == Timestamp.Descriptor;

    public static object Read(ref Utf8JsonReader json, FieldDescriptor field)
    {
        var isText = field.FieldType is FieldType.String or FieldType.Bytes or FieldType.Message;
        var isFlag = field.FieldType == FieldType.Bool;
        return json.TokenType switch
        {
            JsonTokenType.True or JsonTokenType.False when isFlag => json.GetBoolean(),
            JsonTokenType.String when !isFlag => Parse(TextOf(ref json), field),
            JsonTokenType.Number when !isFlag && !isText => Parse(Encoding.UTF8.GetString(json.ValueSpan), field),
            _ => throw new InputException("", $"must be {Expected(field)}"),
        };
    }

    public static object Parse(string text, FieldDescriptor field) =>
        TryParse(text, field) ?? throw new InputException("", $"must be {Expected(field)}, not {Require.Quote(text)}");

    public static string TextOf(ref Utf8JsonReader json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw new InputException("", "holds text that is not valid UTF-8");
        }
    }

    private static object? TryParse(string text, FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.String => text,
            FieldType.Bool => bool.TryParse(text, out var flag) ? flag : null,
            FieldType.Double => Number<double>(text),
            FieldType.Float => Number<float>(text),
            FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => Number<int>(text),
            FieldType.Int64 or FieldType.SInt64 or FieldType.SFixed64 => Number<long>(text),
            FieldType.UInt32 or FieldType.Fixed32 => Number<uint>(text),
            FieldType.UInt64 or FieldType.Fixed64 => Number<ulong>(text),
            FieldType.Enum => Choice(text, field.EnumType),
            FieldType.Bytes => Bytes(text),
            _ => Time(text, field.MessageType),
        };

    private static string Expected(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.String => "text in quotes",
            FieldType.Bool => "true or false",
            FieldType.Double or FieldType.Float => "a number",
            FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => "a whole number of 32 bits",
            FieldType.Enum => $"one of {string.Join(", ", field.EnumType.Values.Select(value => value.Name))}",
            FieldType.Bytes => "base64 in quotes",
            FieldType.Message when field.MessageType == Duration.Descriptor => "seconds such as \"90s\"",
            FieldType.Message => "a time such as \"2030-01-31T12:00:00Z\"",
            _ => "a whole number of 64 bits",
        };

    private static T? Number<T>(string text)
        where T : struct, INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static object? Choice(string text, EnumDescriptor type)
    {
        var value = Number<int>(text) is { } number ? type.FindValueByNumber(number) : type.FindValueByName(text);
        return value is null ? null : System.Enum.ToObject(type.ClrType, value.Number);
    }

    /// <summary>ProtoJSON allows both alphabets of base64.</summary>
    private static ByteString? Bytes(string text)
    {
        var urlSafe = text.Replace('+', '-').Replace('/', '_');
        return Base64Url.IsValid(urlSafe) ? ByteString.CopyFrom(Base64Url.DecodeFromChars(urlSafe)) : null;
    }

    private static IMessage? Time(string text, MessageDescriptor type)
    {
        try
        {
            return JsonParser.Default.Parse(JsonSerializer.Serialize(text), type);
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }
}
