using Google.Protobuf;
using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli;

/// <summary>The options that describe a simulated auction. Each is a short name for a field of the specification.</summary>
internal sealed class SimulationOptions
{
    private readonly (Shorthand Name, Func<string?> Value)[] options;
    private readonly Func<string[]?> others;

    /// <param name="only">The short names to offer; all if empty.</param>
    public SimulationOptions(LeafCommand command, bool domainRequired, params string[] only)
    {
        options =
        [
            .. Shorthands
                .All.Where(name => only.Length == 0 || only.Contains(name.Option))
                .Select(name =>
                    (
                        name,
                        command.Option<string>(
                            $"--{name.Option}",
                            name.Description,
                            name.Choice is null
                                ? "N"
                                : string.Join(
                                    '|',
                                    Choices
                                        .Of(name.Choice)
                                        .Select(Choices.Spelling)
                                        .Where(choice => choice is not ("branch-and-bound" or "custom"))
                                ),
                            domainRequired && name.Option == "domain"
                        )
                    )
                ),
        ];
        others = command.Option<string[]>(
            "--set",
            $"Any other field in the API reference, such as {(only.Contains("learner") || only.Length == 0 ? "learner_settings.l2=1e-5" : "simulation.bidder_counts.regional=10")}. May be repeated.",
            "KEY=VALUE"
        );
    }

    /// <summary>The given options as keys and values.</summary>
    public IEnumerable<(string Key, YamlNode Value)> Given =>
        options
            .Where(option => option.Value() is not null)
            .Select(option => $"{option.Name.Option}={option.Value()}")
            .Concat(others() ?? [])
            .Select(pair => Pair(pair, "--set"));

    /// <summary>Reads KEY=VALUE. A value with commas outside brackets is a list.</summary>
    public static (string Key, YamlNode Value) Pair(string pair, string option) =>
        pair.Split('=', 2) is [var key, var text]
        && Yaml.Parse($"[{text}]", key) is YamlSequenceNode { Children.Count: > 0 } list
            ? (key, list.Children.Count == 1 ? list[0] : list)
            : throw new InputException(option, $"{Require.Quote(pair)} is not KEY=VALUE");

    public T ApplyTo<T>(T message)
        where T : IMessage
    {
        foreach (var (key, value) in Given)
            Shorthands.Apply(message, key, value);
        return message;
    }
}
