using Google.Protobuf;
using Ica.Cli.Experiments.Studies;

namespace Ica.Cli.Experiments;

/// <summary>
/// Arms to run on seeds. With selection seeds, only each arm's best setting on those is run on the others.
/// </summary>
internal sealed record Experiment(string Title, Study Study, long[] Seeds, long[] SelectionSeeds, Arm[] Arms);

/// <summary>One row of a results table or, with a grid and no selection, several.</summary>
/// <param name="Published">Figures to show beside ours, by metric.</param>
internal sealed record Arm(string Name, Setting[] Settings, IReadOnlyDictionary<string, PublishedMean> Published);

/// <summary>One point of an arm's grid. <paramref name="Request"/> lacks only the seed.</summary>
internal sealed record Setting(string Label, IMessage Request);

/// <summary>A mean in the unit of its report column, with its standard error if known.</summary>
internal sealed record PublishedMean(double Mean, double? StandardError);
