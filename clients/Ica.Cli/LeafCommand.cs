using System.CommandLine;

namespace Ica.Cli;

/// <summary>
/// A command that does something. It declares its options as it is built, in the order of its help. Each declaration
/// gives a function that reads the value once the command runs.
/// </summary>
internal class LeafCommand(string name, string description, string example) : Command(name, description)
{
    private ParseResult parsed = null!;

    public string Example { get; } = example;

    public void Does(Func<CancellationToken, Task> action)
    {
        SetAction(KeepValuesAndRun);

        Task KeepValuesAndRun(ParseResult result, CancellationToken cancel)
        {
            parsed = result;
            return action(cancel);
        }
    }

    public Func<T?> Option<T>(string name, string description, string? placeholder = null, bool required = false)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            HelpName = placeholder,
            Required = required,
        };
        NumberOptions.SetParser(option);
        Options.Add(option);
        return () => parsed.GetValue(option);
    }

    /// <summary>An option that takes one of an enum's values. Left out, it is the unspecified one.</summary>
    public Func<T> Choice<T>(string name, string description, bool required = false)
        where T : struct, Enum
    {
        var spellings = Choices.Of(typeof(T)).Select(Choices.Spelling);
        var text = Option<string>(name, description, string.Join('|', spellings), required);
        return () => text() is { } given ? (T)Choices.Parse(typeof(T), given, name) : default;
    }

    public Func<T> Argument<T>(string name, string description, bool optional = false)
    {
        var argument = new Argument<T>(name) { Description = description };
        if (optional)
            argument.Arity = typeof(T).IsArray ? ArgumentArity.ZeroOrMore : ArgumentArity.ZeroOrOne;
        Arguments.Add(argument);
        return () => parsed.GetValue(argument)!;
    }

    public Func<bool> JsonFlag() => Option<bool>("--json", "Print the result as JSON.");
}
