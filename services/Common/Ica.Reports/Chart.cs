using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;

namespace Ica.Reports;

/// <summary>A plot as SVG.</summary>
internal sealed partial record Chart(string Title, string Svg)
{
    // Sizes in pixels.
    private const int Width = 560;
    private const int HeightWithoutLegend = 380;
    private const int LegendLineHeight = 18;
    private const int TitleFontSize = 14;
    private const int LabelFontSize = 12;

    private static readonly ScottPlot.Palettes.Category10 Palette = new();

    /// <summary>The plot as an image address. Inside an image, nothing in a legend can run as script.</summary>
    public string Source => $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(Svg))}";

    public static Color Colour(int series) => Palette.GetColor(series);

    public static Chart Draw(string title, string xLabel, string yLabel, Action<Plot> draw)
    {
        using var plot = new Plot();
        draw(plot);

        plot.Title(title, TitleFontSize);
        plot.XLabel(xLabel, LabelFontSize);
        plot.YLabel(yLabel, LabelFontSize);
        ShowLegendBelow(plot);

        var height = HeightWithoutLegend + LegendLineHeight * plot.Legend.GetItems().Length;
        var svg = WithOwnClipIds(plot.GetSvgXml(Width, height));
        return new(title, WithGenericFont(svg));
    }

    private static void ShowLegendBelow(Plot plot)
    {
        plot.ShowLegend(Edge.Bottom);
        plot.Legend.FontSize = LabelFontSize;
        plot.Legend.Orientation = Orientation.Vertical;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
    }

    /// <summary>Skia counts its ids through the whole process, so the same plot would give different bytes.</summary>
    private static string WithOwnClipIds(string svg)
    {
        List<string> ids = [.. ClipId().Matches(svg).Select(match => match.Value).Distinct()];
        return ClipId().Replace(svg, match => $"clip{ids.IndexOf(match.Value)}");
    }

    [GeneratedRegex("(?<=id=\"|url\\(#)cl_[0-9a-f]+")]
    private static partial Regex ClipId();

    /// <summary>The viewer may lack the font that this machine drew with.</summary>
    private static string WithGenericFont(string svg) =>
        svg.Replace("</svg>", "<style>text { font-family: sans-serif }</style></svg>", StringComparison.Ordinal);
}
