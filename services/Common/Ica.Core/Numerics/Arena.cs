using System.Runtime.InteropServices;

namespace Ica.Core.Numerics;

/// <summary>Zeroed buffers on cache-line boundaries, freed together. A wide load across two lines takes twice as long.</summary>
public sealed unsafe class Arena : IDisposable
{
    // The system maps a large block afresh each time, and the page faults hold up every core. So a few are kept.
    private const int LargeBytes = 256 << 10;
    private const int MostSpareBytes = 32 << 20;
    private static readonly List<(nint Address, nint Bytes)> Spare = [];

    private readonly List<(nint Address, nint Bytes)> blocks = [];

    public float* Floats(int count)
    {
        var bytes = (nint)Lanes.Pad(Math.Max(count, 1)) * sizeof(float);
        var block = bytes >= LargeBytes && TakeSpare(bytes) is { } spare ? (void*)spare : NativeMemory.AlignedAlloc((nuint)bytes, 64);
        lock (blocks) blocks.Add(((nint)block, bytes));
        NativeMemory.Clear(block, (nuint)bytes);
        return (float*)block;
    }

    public void Dispose()
    {
        foreach (var block in blocks)
        {
            if (block.Bytes is >= LargeBytes and <= MostSpareBytes) Keep(block);
            else NativeMemory.AlignedFree((void*)block.Address);
        }

        blocks.Clear();
    }

    private static nint? TakeSpare(nint bytes)
    {
        lock (Spare)
        {
            var at = Spare.FindLastIndex(block => block.Bytes == bytes);
            if (at < 0) return null;
            var address = Spare[at].Address;
            Spare.RemoveAt(at);
            return address;
        }
    }

    private static void Keep((nint Address, nint Bytes) block)
    {
        lock (Spare)
        {
            for (Spare.Add(block); Spare.Sum(kept => (long)kept.Bytes) > MostSpareBytes; Spare.RemoveAt(0)) NativeMemory.AlignedFree((void*)Spare[0].Address);
        }
    }
}
