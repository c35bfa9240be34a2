using System.Text;
using ScottPlot;

namespace Ica.Reports;

/// <summary>A plot as SVG.</summary>
internal sealed record Chart(string Title, string Svg)
{
    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    /// <summary>The plot as an image address. Inside an image, nothing in a legend can run as script.</summary>
    public string Source => $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(Svg))}";

    public static Color Colour(int series) => Palette.GetColor(series);

    public static Chart Draw(string title, string xLabel, string yLabel, Action<Plot> draw)
    {
        using var plot = new Plot();
        draw(plot);
        plot.Title(title, 14);
        plot.XLabel(xLabel, 12);
        plot.YLabel(yLabel, 12);
        plot.ShowLegend(Edge.Bottom);
        (plot.Legend.FontSize, plot.Legend.Orientation, plot.Legend.OutlineWidth, plot.Legend.ShadowColor) = (
            12,
            Orientation.Vertical,
            0,
            Colors.Transparent
        );

        // The viewer may lack the font that this machine drew with.
        return new(
            title,
            plot.GetSvgXml(560, 380 + 18 * plot.Legend.GetItems().Length)
                .Replace("</svg>", "<style>text { font-family: sans-serif }</style></svg>", StringComparison.Ordinal)
        );
    }
}
