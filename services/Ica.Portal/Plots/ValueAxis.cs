namespace Ica.Portal.Plots;

/// <summary>An axis from zero, with a few ticks at round numbers.</summary>
internal sealed record ValueAxis(double Step, int Steps)
{
    private const int MostSteps = 5;

    private static readonly int[] RoundFactors = [1, 2, 5, 10];

    private static readonly (double Size, string Suffix)[] Magnitudes =
    [
        (1e12, " tn"),
        (1e9, " bn"),
        (1e6, " m"),
        (1e3, " k"),
    ];

    public double Top => Step * Steps;

    public IEnumerable<double> Ticks => Enumerable.Range(0, Steps + 1).Select(tick => tick * Step);

    public static ValueAxis UpTo(double highest, bool wholeNumbers)
    {
        if (highest <= 0)
            return new(Step: 1, Steps: 1);

        var leastStep = Math.Max(highest / MostSteps, wholeNumbers ? 1 : 0);
        var powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(leastStep)));
        var step = RoundFactors.Select(factor => factor * powerOfTen).First(round => round >= leastStep);
        return new(step, (int)Math.Ceiling(highest / step));
    }

    /// <summary>Short enough for a phone, as in "2.5 m".</summary>
    public static string Label(double tick)
    {
        var (size, suffix) = Magnitudes.FirstOrDefault(magnitude => tick >= magnitude.Size, (1, ""));
        return $"{tick / size:0.######}{suffix}";
    }
}
