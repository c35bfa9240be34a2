using System.Runtime.InteropServices;

namespace Ica.Core.Numerics;

/// <summary>
/// Zeroed buffers on cache-line boundaries, freed together. A wide load across two lines takes twice as long.
/// </summary>
/// <remarks>
/// The system maps freed memory afresh, and the page faults hold up every core. So small buffers share blocks, and a
/// few blocks are kept for the next arena.
/// </remarks>
internal sealed unsafe class Arena : IDisposable
{
    private const int CacheLineBytes = 64;
    private const int SharedBlockBytes = 256 << 10;
    private const int MostSpareBytes = 32 << 20;

    /// <summary>The next to be freed comes first.</summary>
    private static readonly List<Block> Spare = [];
    private static long spareBytes;

    private readonly List<Block> blocks = [];

    /// <summary>What is left of the latest shared block.</summary>
    private Block unused;

    public float* Floats(int count)
    {
        var paddedCount = Lanes.Pad(Math.Max(count, 1), CacheLineBytes / sizeof(float));
        var bytes = (nint)paddedCount * sizeof(float);

        nint address;
        lock (blocks)
            address = bytes < SharedBlockBytes ? TakeFromSharedBlock(bytes) : TakeBlock(bytes).Address;

        NativeMemory.Clear((void*)address, (nuint)bytes);
        return (float*)address;
    }

    public void Dispose()
    {
        lock (Spare)
        {
            foreach (var block in blocks)
                KeepAsSpare(block);
        }

        blocks.Clear();
        unused = default;
    }

    private nint TakeFromSharedBlock(nint bytes)
    {
        if (bytes > unused.Bytes)
            unused = TakeBlock(SharedBlockBytes);

        var address = unused.Address;
        unused = new Block(address + bytes, unused.Bytes - bytes);
        return address;
    }

    private Block TakeBlock(nint bytes)
    {
        var block = TakeSpare(bytes) ?? Allocate(bytes);
        blocks.Add(block);
        return block;
    }

    private static Block Allocate(nint bytes) =>
        new((nint)NativeMemory.AlignedAlloc((nuint)bytes, CacheLineBytes), bytes);

    private static Block? TakeSpare(nint bytes)
    {
        lock (Spare)
        {
            var position = Spare.FindLastIndex(block => block.Bytes == bytes);
            return position < 0 ? null : RemoveSpare(position);
        }
    }

    private static void KeepAsSpare(Block block)
    {
        // A block that is too large to keep goes first, or it would push out all the others.
        var position = block.Bytes > MostSpareBytes ? 0 : Spare.Count;
        Spare.Insert(position, block);
        spareBytes += block.Bytes;

        while (spareBytes > MostSpareBytes)
        {
            var freed = RemoveSpare(0);
            NativeMemory.AlignedFree((void*)freed.Address);
        }
    }

    private static Block RemoveSpare(int position)
    {
        var block = Spare[position];
        Spare.RemoveAt(position);
        spareBytes -= block.Bytes;
        return block;
    }

    private readonly record struct Block(nint Address, nint Bytes);
}
