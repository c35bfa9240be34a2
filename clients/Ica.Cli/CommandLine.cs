using System.CommandLine;
using System.CommandLine.Help;
using Ica.Cli.Commands;
using Ica.Cli.Commands.Auctions;
using Ica.Cli.Commands.Bidders;
using Ica.Cli.Commands.Domains;
using Ica.Cli.Commands.LoadTests;

namespace Ica.Cli;

/// <summary>The command tree, and the one place where a failure becomes a line and an exit code.</summary>
internal static class CommandLine
{
    /// <summary>How long an interrupted command may take to finish.</summary>
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(60);

    public static RootCommand Build(Terminal terminal)
    {
        var root = new RootCommand("Machine-learning-powered iterative combinatorial auctions.")
        {
            new DemoCommand(terminal),
            new RunCommand(terminal),
            DomainCommands.Build(terminal),
            new SolveCommand(terminal),
            ExperimentCommands.Build(terminal),
            new ServeCommand(terminal),
            LoadTestCommands.Build(terminal),
            AuctionCommands.Build(terminal),
            BidderCommands.Build(terminal),
            new VerifyCommand(terminal),
        };

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        var parsed = Parse(args, terminal);
        var configuration = new InvocationConfiguration
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeToStop,
        };

        try
        {
            if (parsed.Errors.Count > 0)
                throw new InputException("", $"{FirstMistake(parsed)} See --help.");

            foreach (var doubt in NumberOptions.Doubts(parsed))
                terminal.Say($"warning: {doubt}");

            return await parsed.InvokeAsync(configuration, cancel);
        }
        catch (Exception error)
        {
            var failure = Failure.Of(error);
            terminal.Say($"error: {failure.Message}");
            return failure.ExitCode;
        }
    }

    private static ParseResult Parse(string[] args, Terminal terminal)
    {
        var words = args.Length == 0 ? ["--help"] : args;

        // A word that starts with @ is not the name of a file of more words.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        return Build(terminal).Parse(words, configuration);
    }

    private static string FirstMistake(ParseResult parsed) =>
        parsed.UnmatchedTokens is [var word, ..]
            ? $"{Require.Quote(word)} is not a command or an option here."
            : parsed.Errors[0].Message;
}
