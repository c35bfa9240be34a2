using System.Collections;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace Ica.Tests.Requests;

/// <summary>Makes a few small changes to a valid request, so that most of its checks still pass.</summary>
internal sealed class Mutator(Rng rng)
{
    private const int MostChanges = 3;
    private const int MapKeyNumber = 1;
    private const int MapValueNumber = 2;

    private static readonly int[] Integers = [0, 1, 1, 2, 2, 3, 5, 17, -1, 100, 2001, int.MaxValue, int.MinValue];
    private static readonly long[] LongIntegers = [0, 1, 2, 60, -1, 1L << 32, long.MaxValue, long.MinValue];

    private static readonly double[] Numbers =
    [
        .. new[] { 0, -0.0, 1e-9, 1e-6, 0.01, 0.5, 0.9, 1, 2, 10, 1e3, 1e9, 1e15, -1, -1e15, 1e30, 1e300, 1e-300 },
        .. new[] { double.Epsilon, double.MaxValue, double.NaN, double.PositiveInfinity, double.NegativeInfinity },
    ];

    private static readonly string[] Texts =
    [
        .. new[] { "", " ", "a", "0", "-1", "lot 0", "rival-1", "default", "regional", "national", "region" },
        .. new[] { "\0", "a\nb", "../%2F?#", "'\"\\{0}", "Zoë", new string('x', 201) },
        "x" + string.Concat(Enumerable.Repeat("😀", 300)),
    ];

    private static readonly string[] JsonValues =
    [
        .. new[] { "null", "true", "[]", "{}", "[null]", "[[]]", "{\"a\":null}", "1.5", "-1", "1e999", "1e2" },
        .. new[]
        {
            "\"\"",
            "\"12.5\"",
            "\"NaN\"",
            "\"1e99s\"",
            "\"-0.5s\"",
            "\"999999999999s\"",
            "99999999999999999999",
        },
    ];

    private static readonly string[] ContentTypes =
    [
        .. new[] { "", "text/plain", "application/grpc", "application/json; charset=\"utf-8\"", "a/b+json; charset=" },
        .. new[]
        {
            "application/json; charset=x",
            "application/json; charset=utf-7",
            "application/json;charset=utf-16",
        },
    ];

    private static readonly string[] Queries =
    [
        "a",
        "=",
        "a.b=1",
        "%ff=%00",
        "page_size=1e1",
        "afterEvent=",
        "detailed=2",
    ];

    public T Pick<T>(IReadOnlyList<T> items) => items[rng.Below(items.Count)];

    public IMessage Mutate(IMessage valid)
    {
        var request = valid.Descriptor.Parser.ParseFrom(valid.ToByteString());

        // Mostly one, since each change is likely to be refused.
        var count = 1 + Math.Min(rng.Below(MostChanges), rng.Below(MostChanges));
        for (var change = 0; change < count; change++)
        {
            // The type is drawn first, so that a long list does not crowd out the settings.
            var ofOneType = Pick([.. MessagesIn(request).GroupBy(message => message.Descriptor)]);
            ChangeField(Pick([.. ofOneType]));
        }

        return request;
    }

    public byte[] Damage(byte[] bytes)
    {
        var at = rng.Below(bytes.Length);
        var noise = (byte)rng.Next();
        return rng.Below(3) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], noise, .. bytes[at..]],
            _ => [.. bytes[..at], noise, .. bytes.Skip(at + 1)],
        };
    }

    public JsonCall Damage(JsonCall call) =>
        rng.Below(5) switch
        {
            0 => call with { Body = call.Body ?? [], ContentType = Pick(ContentTypes) },
            1 => call with { Url = $"{call.Url}{(call.Url.Contains('?') ? '&' : '?')}{Pick(Queries)}" },
            2 => call with { Body = Damage(call.Body ?? []) },
            _ => call with { Body = ReplaceValue(call.Body ?? "{}"u8.ToArray()) },
        };

    private static IEnumerable<IMessage> MessagesIn(IMessage message)
    {
        var values = message.Descriptor.Fields.InDeclarationOrder().Select(field => field.Accessor.GetValue(message));
        var children = values.SelectMany(EntriesOf).OfType<IMessage>();
        return children.SelectMany(MessagesIn).Prepend(message);
    }

    private static IEnumerable<object> EntriesOf(object value) =>
        value switch
        {
            IDictionary map => map.Values.Cast<object>(),
            IList list => list.Cast<object>(),
            _ => [value],
        };

    private static IEnumerable<JsonNode> NodesIn(JsonNode node)
    {
        var children = node switch
        {
            JsonObject members => members.Select(member => member.Value),
            JsonArray items => items,
            _ => [],
        };
        return children.SelectMany(NodesIn).Prepend(node);
    }

    private byte[] ReplaceValue(byte[] body)
    {
        var root = JsonNode.Parse(body);
        var node = Pick([.. NodesIn(root)]);
        var replacement = Pick(JsonValues);
        if (node == root)
            return Encoding.UTF8.GetBytes(replacement);

        node.ReplaceWith(JsonNode.Parse(replacement));
        return Encoding.UTF8.GetBytes(root.ToJsonString());
    }

    private void ChangeField(IMessage message)
    {
        var fields = message.Descriptor.Fields.InDeclarationOrder();
        if (fields.Count == 0)
            return;

        var field = Pick([.. fields]);
        var current = field.Accessor.GetValue(message);
        var clears = rng.Below(8) == 0;
        if (clears)
            field.Accessor.Clear(message);
        else if (field.IsMap)
            ChangeMap((IDictionary)current, field.MessageType);
        else if (field.IsRepeated)
            ChangeList((IList)current, field);
        else
            field.Accessor.SetValue(message, ValueFor(field));
    }

    private void ChangeMap(IDictionary map, MessageDescriptor entry) =>
        map[ValueFor(entry.Fields[MapKeyNumber])] = ValueFor(entry.Fields[MapValueNumber]);

    private void ChangeList(IList list, FieldDescriptor field)
    {
        var at = rng.Below(list.Count);
        switch (list.Count == 0 ? 0 : rng.Below(5))
        {
            case 0:
                list.Add(ValueFor(field));
                break;
            case 1:
                list.Add(list[at]);
                break;
            case 2:
                list.RemoveAt(at);
                break;
            default:
                list[at] = ValueFor(field);
                break;
        }
    }

    private object ValueFor(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Bool => rng.Below(2) == 0,
            FieldType.Int32 or FieldType.SInt32 or FieldType.SFixed32 => Pick(Integers),
            FieldType.Int64 or FieldType.SInt64 or FieldType.SFixed64 => Pick(LongIntegers),
            FieldType.UInt32 or FieldType.Fixed32 => (uint)Pick(Integers),
            FieldType.UInt64 or FieldType.Fixed64 => (ulong)Pick(LongIntegers),
            FieldType.Double => Pick(Numbers),
            FieldType.Float => (float)Pick(Numbers),
            FieldType.String => Pick(Texts),
            FieldType.Bytes => ByteString.CopyFromUtf8(Pick(Texts)),
            FieldType.Enum => ChoiceOf(field.EnumType),
            _ => MessageOf(field.MessageType),
        };

    /// <summary>Also the undefined numbers on either side.</summary>
    private object ChoiceOf(EnumDescriptor type) =>
        System.Enum.ToObject(type.ClrType, rng.Below(type.Values.Count + 2) - 1);

    private IMessage MessageOf(MessageDescriptor type)
    {
        if (type == Duration.Descriptor)
            return new Duration { Seconds = Pick(LongIntegers), Nanos = Pick(Integers) };

        var message = Rpcs.Empty(type);
        for (var fields = rng.Below(MostChanges); fields > 0; fields--)
            ChangeField(message);
        return message;
    }
}
