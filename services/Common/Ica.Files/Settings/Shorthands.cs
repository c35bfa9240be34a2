using Google.Protobuf;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>A short name for a field of the specification, in files and on the command line.</summary>
/// <param name="Choice">The enum whose values the field takes, if any.</param>
internal sealed record Shorthand(string Option, string Path, string Description, Type? Choice = null);

internal static class Shorthands
{
    public static readonly Shorthand[] All =
    [
        new("domain", "simulation.domain", "The simulated domain.", typeof(V1.Domain)),
        new(
            "variant",
            "simulation.variant",
            "The release of SATS, the spectrum auction test suite, to match. Default: current.",
            typeof(V1.Variant)
        ),
        new(
            "mechanism",
            "mechanism",
            "What chooses the queries: pseudo-VCG, MLCA, the clock auction, whole allocations at once, "
                + "or offers. Default: pvm.",
            typeof(V1.Mechanism)
        ),
        new(
            "learner",
            "learner",
            "What models each bidder's values. Default: catalogue for joint, else dnn.",
            typeof(V1.Learner)
        ),
        new(
            "queries",
            "queries",
            "The most queries per bidder (in PVM, per economy). Default: as published; 30 for offers."
        ),
        new("rounds", "rounds", "Offers: the most rounds. Default: 15."),
        new("target-gap", "target_gap", "Offers: end once the welfare bound is within this share, such as 0.01."),
        new("initial-queries", "initial_queries", "Queries before any model is trained. Default: as published."),
        new(
            "initial-bids",
            "initial_bids",
            "PVM: whether economies share their initial bundles. Default: per-economy.",
            typeof(V1.InitialBids)
        ),
        new(
            "supplementary",
            "supplementary_bids",
            "Clock auction: what bidders add at the end. Default: clock.",
            typeof(V1.SupplementaryBids)
        ),
        new(
            "activity-rule",
            "activity_rule",
            "Clock auction: what ties a demand to earlier ones. Default: none.",
            typeof(V1.ActivityRule)
        ),
        new(
            "supplementary-cap",
            "supplementary_cap",
            "Clock auction: which rounds cap a supplementary bid. Default: every-round.",
            typeof(V1.SupplementaryCap)
        ),
        new(
            "payments",
            "payment_rule",
            "The payment rule. Default: pvm for the mechanism pvm, else vcg.",
            typeof(V1.PaymentRule)
        ),
        new(
            "disclose",
            "simulation.disclosure",
            "How much of the catalogue the mechanism sees. Default: what it saw when published.",
            typeof(V1.Disclosure)
        ),
        new("size", "simulation.size", "The number of items, in the domains additive and regions."),
        new("noise", "noise", "The relative error in simulated answers, such as 0.02."),
        new("price-noise", "price_noise", "The relative error with which bidders judge each price, such as 0.2."),
        new("considered-bundles", "considered_bundles", "Offers: bidders compare only this many favourite bundles."),
        new("hidden-layers", "learner_settings.hidden_layers", "The units in each hidden layer, such as 16,16."),
        new("epochs", "learner_settings.epochs", "Passes over the reports in training."),
        new("engine", "engine", "What trains networks. Default: auto.", typeof(V1.Engine)),
        new("method", "solver_settings.method", "What solves problems on models. Default: auto.", typeof(V1.Method)),
        new("time-limit", "solver_settings.time_limit", "Seconds for each problem on models. Default: 60."),
    ];

    /// <summary>The path that a key stands for: the key itself, unless it is a short name.</summary>
    public static string PathOf(string key) => Named(key)?.Path ?? key;

    /// <summary>Each single field that a setting gives a value, under its dotted path.</summary>
    public static IEnumerable<YamlEntry> FieldsSetBy(YamlEntry setting)
    {
        var path = PathOf(setting.Key);
        if (setting.Value is not YamlMappingNode)
            return [setting with { Key = path }];

        var inner = Yaml.Entries(setting.Value, path);
        return inner.SelectMany(entry => FieldsSetBy(entry with { Key = $"{path}.{entry.Key}" }));
    }

    /// <summary>Sets a field by its short name or its path.</summary>
    public static void Apply(IMessage message, string key, YamlNode value)
    {
        var path = PathOf(key);

        // What a specification calls the simulation, other requests call the instance.
        if (message is not V1.AuctionSpec)
            path = path.Replace("simulation.", "instance.", StringComparison.Ordinal);

        try
        {
            MessageBinder.Set(message, path, value);
        }
        catch (InputException e) when (Named(key) is not null)
        {
            // The error names what was written, not the path that it stands for.
            throw Yaml.Error(value, key, e.Reason);
        }
    }

    private static Shorthand? Named(string key) =>
        All.FirstOrDefault(candidate => Yaml.IsSameKey(candidate.Option, key));
}
