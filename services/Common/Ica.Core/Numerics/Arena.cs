using System.Runtime.InteropServices;

namespace Ica.Core.Numerics;

/// <summary>Zeroed buffers on cache-line boundaries, freed together. A wide load across two lines takes twice as long.</summary>
internal sealed unsafe class Arena : IDisposable
{
    // The system maps freed memory afresh, and the page faults hold up every core. So small buffers share blocks, and a few blocks are kept.
    private const int BlockBytes = 256 << 10;
    private const int MostSpareBytes = 32 << 20;
    private static readonly List<(nint Address, nint Bytes)> Spare = [];
    private static long spareBytes;

    private readonly List<(nint Address, nint Bytes)> blocks = [];
    private (nint Address, nint Bytes) unused;

    public float* Floats(int count)
    {
        var bytes = (nint)Lanes.Pad(Math.Max(count, 1), 16) * sizeof(float);
        nint address;
        lock (blocks)
        {
            if (bytes < BlockBytes && bytes > unused.Bytes)
                unused = (Take(BlockBytes), BlockBytes);
            (address, unused) =
                bytes < BlockBytes
                    ? (unused.Address, (unused.Address + bytes, unused.Bytes - bytes))
                    : (Take(bytes), unused);
        }

        NativeMemory.Clear((void*)address, (nuint)bytes);
        return (float*)address;
    }

    public void Dispose()
    {
        lock (Spare)
        {
            foreach (var block in blocks)
            {
                Spare.Insert(block.Bytes > MostSpareBytes ? 0 : Spare.Count, block);
                for (spareBytes += block.Bytes; spareBytes > MostSpareBytes; Spare.RemoveAt(0))
                {
                    NativeMemory.AlignedFree((void*)Spare[0].Address);
                    spareBytes -= Spare[0].Bytes;
                }
            }
        }

        blocks.Clear();
        unused = default;
    }

    private static nint? TakeSpare(nint bytes)
    {
        lock (Spare)
        {
            var at = Spare.FindLastIndex(block => block.Bytes == bytes);
            if (at < 0)
                return null;
            var address = Spare[at].Address;
            Spare.RemoveAt(at);
            spareBytes -= bytes;
            return address;
        }
    }

    private nint Take(nint bytes)
    {
        blocks.Add((TakeSpare(bytes) ?? (nint)NativeMemory.AlignedAlloc((nuint)bytes, 64), bytes));
        return blocks[^1].Address;
    }
}
