using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;

namespace Ica.Core;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence does not depend on the runtime's version.</summary>
internal sealed class Rng(long seed)
{
    /// <summary>2^64 divided by the golden ratio.</summary>
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private const int WordBits = 64;
    private const int HalfWordBits = 32;
    private const int SignificandBits = 53;

    private ulong state = (ulong)seed;

    /// <summary>
    /// A seed for one purpose. It is hashed, so a bidder cannot work back from its own queries to the auction's seed.
    /// </summary>
    public static long Derive(long seed, string purpose, params ReadOnlySpan<int> place)
    {
        var path = $"{seed}/{purpose}/{string.Join('/', place.ToArray())}";
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(path));
        return BinaryPrimitives.ReadInt64LittleEndian(hash);
    }

    public static Rng For(long seed, string purpose, params ReadOnlySpan<int> place) =>
        new(Derive(seed, purpose, place));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next()
    {
        state += Increment;

        // The shifts and multipliers are those that define SplitMix64.
        var bits = state;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform on 0 to <paramref name="bound"/> - 1: floor(bound r / 2^32) for 32 random bits r.</summary>
    public int Below(int bound) => (int)(((Next() >> HalfWordBits) * (ulong)bound) >> HalfWordBits);

    /// <summary>Uniform on [0, 1): r / 2^53 for 53 random bits r.</summary>
    public double Uniform() => (Next() >> (WordBits - SignificandBits)) * (1.0 / (1UL << SignificandBits));

    public double Uniform(double from, double to) => from + (to - from) * Uniform();

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal()
    {
        var radius = Math.Sqrt(-2 * Math.Log(1 - Uniform()));
        var angle = 2 * Math.PI * Uniform();
        return radius * Math.Cos(angle);
    }

    /// <summary>Shuffles in place (Fisher-Yates), and returns the same array.</summary>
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
