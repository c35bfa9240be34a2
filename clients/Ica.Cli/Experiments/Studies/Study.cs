using Google.Protobuf;

namespace Ica.Cli.Experiments.Studies;

/// <summary>A column of a report. A metric is stored as it is, and shown times <paramref name="Factor"/>.</summary>
internal sealed record Column(
    string Metric,
    string Header,
    string Format = "F2",
    double Factor = 1,
    bool WithError = false
)
{
    /// <summary>The factor that shows a share as a percentage.</summary>
    public const double Percent = 100;

    public string Show(double value) => (value * Factor).ToString(Format);
}

/// <summary>What one run gave. <paramref name="Points"/> are pairs [x, y] to plot.</summary>
internal sealed record Measured(IMessage Settings, Dictionary<string, double> Metrics, double[][] Points);

/// <summary>What an experiment finds out: the request for one seed, how to measure it, and what to show.</summary>
internal abstract class Study
{
    private static readonly Study[] All = [new EfficiencyStudy(), new PredictionStudy(), new MipTimeStudy()];

    /// <summary>What an experiment file gives as its `kind`.</summary>
    public abstract string Name { get; }

    public abstract Column[] Columns { get; }

    /// <summary>The column by which settings are selected and compared.</summary>
    public Column MainColumn => Columns[0];

    /// <summary>Said of the main column.</summary>
    public abstract bool HigherIsBetter { get; }

    public static Study Named(string name)
    {
        if (All.FirstOrDefault(study => study.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } found)
            return found;

        var names = string.Join(", ", All.Select(study => study.Name));
        throw new InputException("kind", $"{Require.Quote(name)} is not one of {names}");
    }

    public static V1.Instance InstanceOf(IMessage request) =>
        request is V1.AuctionSpec { Simulation: { } simulation }
            ? simulation
            : ((V1.MeasurePredictionRequest)request).Instance;

    public virtual IMessage NewRequest() => new V1.AuctionSpec { Simulation = new() };

    /// <param name="runId">The same whenever this run is repeated for the same results folder.</param>
    public abstract Task<Measured> MeasureAsync(
        Connection connection,
        IMessage request,
        string runId,
        Action<string> say,
        CancellationToken cancel
    );
}
