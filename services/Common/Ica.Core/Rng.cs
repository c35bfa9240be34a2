using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;

namespace Ica.Core;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence does not depend on the runtime's version.</summary>
internal sealed class Rng(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>A seed for one purpose. It is hashed, so a bidder cannot work back from its own queries to the auction's seed.</summary>
    public static long Derive(long seed, string purpose, params ReadOnlySpan<int> place) =>
        BinaryPrimitives.ReadInt64LittleEndian(
            SHA256.HashData(Encoding.UTF8.GetBytes($"{seed}/{purpose}/{string.Join('/', place.ToArray())}"))
        );

    public static Rng For(long seed, string purpose, params ReadOnlySpan<int> place) =>
        new(Derive(seed, purpose, place));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Uniform on 0 to <paramref name="bound"/> - 1.</summary>
    public int Below(int bound) => (int)(((Next() >> 32) * (ulong)bound) >> 32);

    public double Uniform() => (Next() >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double from, double to) => from + (to - from) * Uniform();

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    public T[] Shuffle<T>(T[] items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var j = Below(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }

        return items;
    }
}
