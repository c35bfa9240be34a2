namespace Ica.Portal.Plots;

internal readonly record struct RoundValue(int Round, double Value);

internal sealed record PlotLine(string Name, RoundValue[] Points);

/// <summary>
/// Lines over the rounds of a sale. Positions are percentages, so the browser fits the plot to any width and keeps its
/// text at a readable size. The server needs no font for that.
/// </summary>
internal sealed class LinePlot
{
    /// <summary>As many as plot.css has styles for.</summary>
    public const int MostLines = 6;

    private const int MostRoundLabels = 8;
    private const int MostMarkedRounds = 25;
    private const double Percent = 100;

    private readonly int firstRound;
    private readonly int lastRound;

    /// <param name="title">Says what the lines measure.</param>
    /// <param name="lines">At least one has a point. Those without are left out.</param>
    /// <param name="countsUnits">Whether the values are whole units, and not money.</param>
    public LinePlot(string title, IEnumerable<PlotLine> lines, bool countsUnits = false)
    {
        Title = title;
        Lines = [.. lines.Where(line => line.Points.Length > 0)];
        CountsUnits = countsUnits;

        RoundValue[] points = [.. Lines.SelectMany(line => line.Points)];
        firstRound = points.Min(point => point.Round);
        lastRound = points.Max(point => point.Round);
        Axis = ValueAxis.UpTo(points.Max(point => point.Value), countsUnits);
    }

    public string Title { get; }

    public PlotLine[] Lines { get; }

    public bool CountsUnits { get; }

    public ValueAxis Axis { get; }

    public IEnumerable<int> Rounds => Enumerable.Range(firstRound, RoundCount);

    public IEnumerable<int> LabelledRounds =>
        Rounds.Chunk((int)Math.Ceiling((double)RoundCount / MostRoundLabels)).Select(rounds => rounds[0]);

    private int RoundCount => lastRound - firstRound + 1;

    /// <summary>From the left. Each round stands in the middle of a strip of its own.</summary>
    public double X(int round) => Math.Round(Percent * (round - firstRound + 0.5) / RoundCount, digits: 2);

    /// <summary>From the top.</summary>
    public double Y(double value) => Math.Round(Percent * (1 - value / Axis.Top), digits: 2);

    /// <summary>The line's points as SVG's polyline takes them.</summary>
    public string Corners(PlotLine line) =>
        string.Join(' ', line.Points.Select(point => $"{X(point.Round)},{Y(point.Value)}"));

    /// <summary>The points that get a dot. In a long sale, the dots would hide the line.</summary>
    public RoundValue[] Dots(PlotLine line) => RoundCount <= MostMarkedRounds ? line.Points : line.Points[^1..];
}
