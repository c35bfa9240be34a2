using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Ica.Cli;

/// <summary>The standard help, and then an example. A group borrows the example of its first command.</summary>
internal sealed class HelpWithExample(HelpAction help) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = help.Invoke(parseResult);

        var example = ExampleOf(parseResult.CommandResult.Command);
        parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
        return exitCode;
    }

    private static string ExampleOf(Command command) =>
        command is LeafCommand leaf ? leaf.Example : ExampleOf(command.Subcommands[0]);
}
