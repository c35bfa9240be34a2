using System.CommandLine;

namespace Ica.Cli.Commands.Auctions;

/// <summary>The auctioneer's commands.</summary>
internal static class AuctionCommands
{
    /// <summary>The auction in the examples of the help.</summary>
    public const string SampleId = "3f9c2a71d04b8e65";

    public static Command Build(Terminal terminal) =>
        new("auction", "Set up and manage a sale on a server.")
        {
            new CreateCommand(terminal),
            new ListCommand(terminal),
            new ShowCommand(terminal),
            new WatchCommand(terminal),
            new PauseCommand(terminal),
            new ResumeCommand(terminal),
            new ExtendCommand(terminal),
            new AcceptCommand(terminal),
            new AnnounceCommand(terminal),
            new ViewCommand(terminal),
            new SheetCommand(terminal),
            new SubmitCommand(terminal),
            new StrikeBidCommand(terminal),
            new StrikeBidderCommand(terminal),
            new ApproveCommand(terminal),
            new CancelCommand(terminal),
            new ReissueCommand(terminal),
            new ExportCommand(terminal),
            new AuditCommand(terminal),
            new DeleteCommand(terminal),
            new WhoAmICommand(terminal),
        };

    public static Func<string> AuctionIdArgument(this LeafCommand command) =>
        command.Argument<string>("ID", "The auction.");

    public static Func<string> ReasonOption(this LeafCommand command, string help = "Kept in the history.")
    {
        var reason = command.Option<string>("--reason", help, "TEXT");
        return () => reason() ?? "";
    }
}
