using System.Text.Unicode;
using Google.Protobuf.Reflection;
using Ica.Core;
using static Google.Protobuf.WireFormat;

namespace Ica.Hosting;

/// <summary>Checks that bytes are a message of a type, and within an allowance, without building it.</summary>
internal sealed class WireCheck(Allowance allowance)
{
    private const int LongestVarint = 10;
    private const int BitsPerVarintByte = 7;
    private const byte ContinuationBit = 0x80;

    /// <summary>Fields with higher numbers count only towards the request's totals.</summary>
    private const int CountedFields = 64;

    public void Check(ReadOnlySpan<byte> bytes, MessageDescriptor type)
    {
        Span<int> entriesByField = stackalloc int[CountedFields];
        while (!bytes.IsEmpty)
        {
            var tag = (uint)ReadVarint(ref bytes);
            var number = GetTagFieldNumber(tag);
            var wireType = GetTagWireType(tag);
            RequireWellFormed(number > 0);
            var value = ReadValue(ref bytes, wireType);

            // A newer client may send fields that this server does not know, as protobuf intends.
            if (type.FindFieldByNumber(number) is not { } field)
            {
                allowance.CountNumbers(1);
                continue;
            }

            var index = number < CountedFields ? entriesByField[number]++ : 0;
            if (Allowance.IsFull(field, index))
                throw Allowance.TooLong(field, index + 1 + CountEntries(bytes, number));
            CheckField(field, index, wireType, value);
        }
    }

    private static int CountEntries(ReadOnlySpan<byte> bytes, int fieldNumber)
    {
        var count = 0;
        while (!bytes.IsEmpty)
        {
            var tag = (uint)ReadVarint(ref bytes);
            ReadValue(ref bytes, GetTagWireType(tag));
            if (GetTagFieldNumber(tag) == fieldNumber)
                count++;
        }

        return count;
    }

    private static ReadOnlySpan<byte> ReadValue(scoped ref ReadOnlySpan<byte> bytes, WireType wireType)
    {
        ulong length = wireType switch
        {
            WireType.Varint => (ulong)VarintLength(bytes),
            WireType.Fixed32 => sizeof(uint),
            WireType.Fixed64 => sizeof(ulong),
            WireType.LengthDelimited => ReadVarint(ref bytes),
            _ => throw Malformed(),
        };
        RequireWellFormed(length <= (ulong)bytes.Length);

        var value = bytes[..(int)length];
        bytes = bytes[value.Length..];
        return value;
    }

    private static ulong ReadVarint(scoped ref ReadOnlySpan<byte> bytes)
    {
        var length = VarintLength(bytes);
        var value = 0UL;
        for (var i = 0; i < length; i++)
            value |= (ulong)(bytes[i] % ContinuationBit) << (BitsPerVarintByte * i);

        bytes = bytes[length..];
        return value;
    }

    private static int VarintLength(ReadOnlySpan<byte> bytes)
    {
        for (var i = 0; i < Math.Min(bytes.Length, LongestVarint); i++)
        {
            if (bytes[i] < ContinuationBit)
                return i + 1;
        }

        throw Malformed();
    }

    private static int CountPacked(ReadOnlySpan<byte> bytes, FieldType type)
    {
        var width = type switch
        {
            FieldType.Float or FieldType.Fixed32 or FieldType.SFixed32 => sizeof(uint),
            FieldType.Double or FieldType.Fixed64 or FieldType.SFixed64 => sizeof(ulong),
            _ => 0,
        };
        if (width > 0)
        {
            RequireWellFormed(bytes.Length % width == 0);
            return bytes.Length / width;
        }

        var count = 0;
        for (; !bytes.IsEmpty; count++)
            bytes = bytes[VarintLength(bytes)..];
        return count;
    }

    private static void RequireWellFormed(bool condition)
    {
        if (!condition)
            throw Malformed();
    }

    private static InputException Malformed() => new("", "the bytes are not valid protobuf");

    private void CheckField(FieldDescriptor field, int index, WireType wireType, ReadOnlySpan<byte> value)
    {
        var isInEntry = false;
        try
        {
            if (field.IsRepeated)
                allowance.CountEntry(field);

            isInEntry = field.IsRepeated;
            if (wireType == WireType.LengthDelimited)
                CheckContent(field, value);
        }
        catch (InputException error)
        {
            throw error.Under(isInEntry ? $"{field.Name}[{index}]" : field.Name);
        }
    }

    private void CheckContent(FieldDescriptor field, ReadOnlySpan<byte> content)
    {
        if (field.FieldType == FieldType.Message)
            Check(content, field.MessageType);
        else if (field.FieldType == FieldType.String)
            Require.That(Utf8.IsValid(content), "", "is not valid UTF-8");
        else if (field.IsRepeated && field.FieldType != FieldType.Bytes)
            allowance.CountNumbers(CountPacked(content, field.FieldType));
    }
}
