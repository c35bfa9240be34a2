using System.Collections.ObjectModel;

namespace Ica.Core;

/// <summary>Something for sale, in identical units.</summary>
internal sealed record Good(string Name, int Units = 1)
{
    public double ReservePrice { get; init; }

    /// <summary>In a purchase, what one unit costs the buyer elsewhere.</summary>
    public double? CeilingPrice { get; init; }

    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, double> Numbers { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Positions of the adjacent goods. The relation is symmetric.</summary>
    public IReadOnlyList<int> Neighbours { get; init; } = [];
}
