using System.CommandLine;

namespace Ica.Cli.Commands.Domains;

internal static class DomainCommands
{
    public static Command Build(Terminal terminal) =>
        new("domain", "Look at a simulated instance's true values.")
        {
            new ValueCommand(terminal),
            new OptimumCommand(terminal),
        };

    /// <summary>A simulated bidder goes by its type and its number, such as regional-3.</summary>
    public static string BidderName(V1.DescribeInstanceResponse description, int bidder) =>
        $"{description.Bidders[bidder].Type}-{bidder}";
}
