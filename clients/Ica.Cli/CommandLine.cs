using System.CommandLine;
using System.CommandLine.Help;
using Grpc.Core;
using Ica.Cli.Commands;

namespace Ica.Cli;

/// <summary>The command tree, and the one place where a failure becomes a line and an exit code.</summary>
internal static class CommandLine
{
    public static RootCommand Build(Terminal terminal)
    {
        var root = new RootCommand("Machine-learning-powered iterative combinatorial auctions.")
        {
            new RunCommand(terminal),
            DomainCommands.Build(terminal),
            new SolveCommand(terminal),
            ExperimentCommands.Build(terminal),
            new ServeCommand(terminal),
            LoadTestCommands.Build(terminal),
            new AuctionCommands(terminal).Build(),
            new BidderCommands(terminal).Build(),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken cancel = default)
    {
        var parsed = Build(terminal)
            .Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
                throw new InputException(
                    "",
                    $"{(parsed.UnmatchedTokens is [var word, ..] ? $"{Require.Quote(word)} is not a command or an option here." : parsed.Errors[0].Message)} See --help."
                );
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(60),
            };
            return await parsed.InvokeAsync(configuration, cancel);
        }
        catch (Exception e) when (Explain(e) is var (code, message))
        {
            terminal.Say($"error: {message}");
            return code;
        }
    }

    private static (int Code, string Message)? Explain(Exception error) =>
        error switch
        {
            InputException or FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException => (
                2,
                error.Message
            ),
            OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => (1, "interrupted"),
            RpcException
            {
                StatusCode: StatusCode.InvalidArgument
                    or StatusCode.NotFound
                    or StatusCode.AlreadyExists
                    or StatusCode.FailedPrecondition
            } call => (2, call.Status.Detail),
            RpcException { Status.DebugException: { } cause } => (
                1,
                $"cannot reach the server: {cause.GetBaseException().Message}"
            ),
            RpcException call => (1, call.Status.Detail),
            FailureException or IOException => (1, error.Message),
            _ => null,
        };

    private sealed class HelpWithExample(HelpAction help) : System.CommandLine.Invocation.SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = help.Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Example:\n  {Example(parseResult.CommandResult.Command)}"
            );
            return code;
        }

        private static string Example(Command command) =>
            command is LeafCommand leaf ? leaf.Example : Example(command.Subcommands[0]);
    }
}

/// <summary>A failure that is not the input's fault, with a message that says enough.</summary>
internal sealed class FailureException(string message) : Exception(message);
