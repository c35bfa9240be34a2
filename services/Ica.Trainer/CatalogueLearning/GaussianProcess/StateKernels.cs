using System.Runtime.CompilerServices;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>A kernel's value for two states, and its derivative by the first state's fill.</summary>
internal readonly record struct KernelTerm(double Value, double Slope);

/// <summary>
/// The five ways in which two states of a site can be alike. A state is what is held of a site, and its fill is its
/// weighted share of the site, raised to a power.
/// </summary>
internal static class StateKernels
{
    public const int Count = 5;

    /// <summary>How fast the values per unit of two fills part, by their squared difference.</summary>
    private const double CurveRate = 8;

    /// <summary>Where both fills move a value together, each is given half of the slope.</summary>
    private const double SlopeAtTie = 0.5;

    /// <summary>Value grows in proportion to the fill: constant returns.</summary>
    public static KernelTerm Proportional(double fill, double other) => new(fill * other, other);

    /// <summary>Each further step of fill adds its own amount: kinks and thresholds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static KernelTerm Incremental(double fill, double other)
    {
        if (fill == other)
            return new(fill, SlopeAtTie);

        return new(Math.Min(fill, other), fill < other ? 1 : 0);
    }

    /// <summary>The value per unit of fill changes smoothly: rising or falling returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static KernelTerm Curved(double fill, double other)
    {
        var gap = fill - other;
        var closeness = 1 / (1 + CurveRate * gap * gap);
        var slope = other * closeness * (1 - 2 * CurveRate * fill * gap * closeness);
        return new(fill * other * closeness, slope);
    }

    /// <summary>Each lot of each band adds its own amount, whatever else is held.</summary>
    public static KernelTerm ByBand(double sharedLots) => new(sharedLots, 0);

    /// <summary>This very combination of lots has a value of its own.</summary>
    public static KernelTerm Exact(double fill, bool isSameState) => isSameState ? new(fill, SlopeAtTie) : default;
}
