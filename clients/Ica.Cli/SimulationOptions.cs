using Google.Protobuf;
using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli;

/// <summary>
/// The options that describe a simulated auction. Each is a short name for a field of the specification.
/// </summary>
internal sealed class SimulationOptions
{
    private static readonly string[] UnlistedChoices = ["branch-and-bound", "custom", "bids"];

    private readonly List<ShorthandOption> shorthands = [];
    private readonly Func<string[]?> otherFields;

    /// <param name="only">The short names to offer; all if empty.</param>
    public SimulationOptions(LeafCommand command, bool domainRequired, params string[] only)
    {
        foreach (var shorthand in Shorthands.All.Where(shorthand => IsOffered(shorthand.Option)))
        {
            var name = shorthand.Option;
            var required = domainRequired && name == "domain";
            var value = command.Option<string>($"--{name}", shorthand.Description, Placeholder(shorthand), required);
            shorthands.Add(new ShorthandOption(name, value));
        }

        var example = IsOffered("learner") ? "learner_settings.l2=1e-5" : "simulation.bidder_counts.regional=10";
        otherFields = command.Option<string[]>(
            "--set",
            $"Any other field in the API reference, such as {example}. May be repeated.",
            "KEY=VALUE"
        );

        bool IsOffered(string name) => only.Length == 0 || only.Contains(name);
    }

    /// <summary>The given options as keys and values.</summary>
    public IEnumerable<YamlEntry> Given
    {
        get
        {
            var givenShorthands = shorthands.Where(option => option.Value() is not null);
            var pairs = givenShorthands.Select(option => $"{option.Name}={option.Value()}");
            return pairs.Concat(otherFields() ?? []).Select(pair => Pair(pair, "--set"));
        }
    }

    /// <summary>Reads KEY=VALUE. A value with commas outside brackets is a list.</summary>
    public static YamlEntry Pair(string pair, string option)
    {
        if (pair.Split('=', 2) is not [var key, var text])
            throw NotAPair();

        if (Yaml.Parse($"[{text}]", key) is not YamlSequenceNode { Children.Count: > 0 } list)
            throw NotAPair();

        var value = list.Children.Count == 1 ? list[0] : list;
        return new YamlEntry(key, value);

        InputException NotAPair() => new(option, $"{Require.Quote(pair)} is not KEY=VALUE");
    }

    public T ApplyTo<T>(T message)
        where T : IMessage
    {
        foreach (var (key, value) in Given)
            Shorthands.Apply(message, key, value);
        return message;
    }

    private static string Placeholder(Shorthand shorthand)
    {
        if (shorthand.Choice is null)
            return "N";

        var spellings = Choices.Of(shorthand.Choice).Select(Choices.Spelling);
        return string.Join('|', spellings.Except(UnlistedChoices));
    }

    private sealed record ShorthandOption(string Name, Func<string?> Value);
}
