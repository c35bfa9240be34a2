using System.CommandLine;

namespace Ica.Cli.Commands.Bidders;

/// <summary>A bidder's commands. The token names the auction and the bidder.</summary>
internal static class BidderCommands
{
    public static Command Build(Terminal terminal) =>
        new ConverseCommand(terminal)
        {
            new ShowCommand(terminal),
            new ExportCommand(terminal),
            new CheckCommand(terminal),
            new ImportCommand(terminal),
            new AnswerCommand(terminal),
            new BidCommand(terminal),
            new WithdrawCommand(terminal),
            new ConfirmCommand(terminal),
        };
}
