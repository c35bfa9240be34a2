using System.Runtime.InteropServices;

namespace Ica.Core.Numerics;

/// <summary>Zeroed buffers on cache-line boundaries, freed together. A wide load across two lines takes twice as long.</summary>
public sealed unsafe class Arena : IDisposable
{
    private readonly List<nint> blocks = [];

    public float* Floats(int count)
    {
        var bytes = (nuint)Lanes.Pad(Math.Max(count, 1)) * sizeof(float);
        var block = NativeMemory.AlignedAlloc(bytes, 64);
        lock (blocks) blocks.Add((nint)block);
        NativeMemory.Clear(block, bytes);
        return (float*)block;
    }

    public void Dispose()
    {
        foreach (var block in blocks) NativeMemory.AlignedFree((void*)block);
        blocks.Clear();
    }
}
