using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

/// <summary>The amount of a bid on the command line: --value or, in a purchase, also --cost.</summary>
internal sealed class AmountOptions(LeafCommand command, string description)
{
    private readonly Func<string?> value = command.Option<string>("--value", description, "AMOUNT");
    private readonly Func<string?> cost = command.Option<string>("--cost", "The same, in a purchase.", "AMOUNT");

    public bool IsGiven => (value() ?? cost()) is not null;

    /// <summary>The name of the option that suits the auction.</summary>
    public static string NameIn(V1.BidderView view) => $"--{Wording.Of(view.Direction).Value}";

    public double? Read(V1.BidderView view, Dialect dialect)
    {
        if (cost() is not null)
        {
            Require.That(view.Direction == V1.Direction.Buy, "--cost", "is for purchases; in this sale, give --value");
            Require.That(value() is null, "--cost", "says the same as --value; give only one");
        }

        return (cost() ?? value()) is { } typed ? TypedAmount.Parse(typed, dialect, Wording.Of(view.Direction)) : null;
    }
}
