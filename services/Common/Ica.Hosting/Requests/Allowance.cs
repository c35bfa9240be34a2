using System.Buffers;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Ica.Core;

namespace Ica.Hosting;

/// <summary>
/// How much one request may hold. Entries are counted as well as bytes, because two bytes on the wire can become an
/// object of hundreds in memory.
/// </summary>
/// <param name="largeMessageSlot">Lets the server hold one large message from an auctioneer at a time.</param>
internal sealed class Allowance(Role role, SemaphoreSlim largeMessageSlot) : IDisposable
{
    private const int ChunkBytes = 16 * 1024;

    /// <summary>Lists of large objects, by field. Their readers refuse more, but only once all are built.</summary>
    private static readonly Dictionary<FieldDescriptor, int> LongestLists = new()
    {
        [V1.Catalogue.Descriptor.Fields[V1.Catalogue.GoodsFieldNumber]] = Limits.Goods,
        [V1.AuctionSpec.Descriptor.Fields[V1.AuctionSpec.BiddersFieldNumber]] = Limits.Bidders,
        [V1.AuctionSpec.Descriptor.Fields[V1.AuctionSpec.LimitsFieldNumber]] = Limits.Goods,
        [V1.AuctionSpec.Descriptor.Fields[V1.AuctionSpec.LearnerSettingsByTypeFieldNumber]] = Limits.Bidders,
        [V1.Bidder.Descriptor.Fields[V1.Bidder.LimitsFieldNumber]] = Limits.Goods,
        [V1.Submission.Descriptor.Fields[V1.Submission.AnswersFieldNumber]] = Limits.SubmissionEntries,
        [V1.Submission.Descriptor.Fields[V1.Submission.BidsFieldNumber]] = Limits.SubmissionEntries,
        [V1.SolveRequest.Descriptor.Fields[V1.SolveRequest.BiddersFieldNumber]] = Limits.Bidders,
        [V1.SolveRequest.Descriptor.Fields[V1.SolveRequest.ProblemsFieldNumber]] = Limits.ProblemsPerCall,
    };

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private bool holdsSlot;
    private long objects;
    private long numbers;

    private int MostBytes =>
        role switch
        {
            Role.Anyone => Limits.OpenMessageBytes,
            Role.Bidder => Limits.BidderMessageBytes,
            _ => Limits.MessageBytes,
        };

    /// <summary>Whether a list or map with this many entries has no room for another.</summary>
    public static bool IsFull(FieldDescriptor list, int entries) =>
        LongestLists.TryGetValue(list, out var most) && entries >= most;

    /// <param name="entries">All that were sent, counted without building them.</param>
    public static InputException TooLong(FieldDescriptor list, int entries)
    {
        var what = list.IsMap ? "entries" : list.Name;
        return new InputException(list.Name, $"{entries} {what} exceed the limit of {LongestLists[list]}");
    }

    /// <summary>Call before reading that many bytes of a message.</summary>
    public void Claim(long bytes)
    {
        if (bytes > MostBytes)
            throw TooLarge();

        var needsSlot = role == Role.Auctioneer && bytes > Limits.BidderMessageBytes;
        if (!needsSlot || holdsSlot)
            return;

        holdsSlot = largeMessageSlot.Wait(TimeSpan.Zero);
        if (!holdsSlot)
            throw Errors.Busy($"another message of over {Limits.BidderMessageBytes} bytes is being read", RetryAfter);
    }

    /// <summary>Reads a message whose length is not known beforehand.</summary>
    public async Task<ReadOnlyMemory<byte>> ReadToEndAsync(Stream stream)
    {
        var message = new ArrayBufferWriter<byte>();
        while (await stream.ReadAsync(message.GetMemory(ChunkBytes)) is > 0 and var count)
        {
            message.Advance(count);
            Claim(message.WrittenCount);
        }

        return message.WrittenMemory;
    }

    /// <summary>Call before building an entry of a list or map.</summary>
    public void CountEntry(FieldDescriptor list)
    {
        var isObject = list.FieldType is FieldType.Message or FieldType.String or FieldType.Bytes;
        if (!isObject)
            CountNumbers(1);
        else if (++objects > Limits.ListedObjects && role != Role.Service)
            throw new InputException("", $"the request's lists exceed the limit of {Limits.ListedObjects} entries");
    }

    public void CountNumbers(int count)
    {
        numbers += count;
        if (numbers > Limits.ListedNumbers && role != Role.Service)
            throw new InputException("", $"the request's lists exceed the limit of {Limits.ListedNumbers} numbers");
    }

    public RpcException TooLarge() =>
        Errors.Of(StatusCode.ResourceExhausted, $"the message exceeds the limit of {MostBytes} bytes for this call");

    public void Dispose()
    {
        if (holdsSlot)
            largeMessageSlot.Release();
    }
}
