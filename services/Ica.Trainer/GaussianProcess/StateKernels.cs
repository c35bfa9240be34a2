using System.Runtime.CompilerServices;

namespace Ica.Trainer.GaussianProcess;

/// <summary>
/// The five ways in which two states of a site can be alike. A state's fill h is its weighted share of the site, raised to a power.
/// Each kernel gives its value and its derivative by the first state's fill.
/// </summary>
internal static class StateKernels
{
    public const int Count = 5;

    /// <summary>Value grows in proportion to the fill: constant returns.</summary>
    public static (double Value, double Slope) Proportional(double h, double other) => (h * other, other);

    /// <summary>Each further step of fill adds its own amount: kinks and thresholds.</summary>
    public static (double Value, double Slope) Incremental(double h, double other) =>
        (
            Math.Min(h, other),
            h < other ? 1
            : h == other ? 0.5
            : 0
        );

    /// <summary>The value per unit of fill changes smoothly: rising or falling returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Value, double Slope) Curved(double h, double other)
    {
        var closeness = 1 / (1 + 8 * (h - other) * (h - other));
        return (h * other * closeness, other * closeness * (1 - 16 * h * (h - other) * closeness));
    }

    /// <summary>Each lot of each band adds its own amount, whatever else is held.</summary>
    public static (double Value, double Slope) ByBand(double sharedLots) => (sharedLots, 0);

    /// <summary>This very combination of lots has a value of its own.</summary>
    public static (double Value, double Slope) Exact(double h, bool same) => same ? (h, 0.5) : default;
}
