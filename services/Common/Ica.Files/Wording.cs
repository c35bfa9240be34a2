namespace Ica.Files;

/// <summary>The words that differ between a sale and a purchase, for all that people read.</summary>
internal sealed record Wording
{
    public static Wording Sale { get; } =
        new()
        {
            IsPurchase = false,
            Bidder = "bidder",
            Value = "value",
            Welfare = "welfare",
            Total = "total",
            PriceOfGood = "reserve price",
            Take = "take",
            Pay = "pay",
            Worth = "worth",
            Valued = "valued",
            Worse = "below",
            Question = "What is this bundle worth to you?",
            Task = "From each offer, choose the goods whose value to you most exceeds their price.",
            WelfareMeaning = "Welfare is the winning bids plus the reserve prices of unsold units.",
        };

    public static Wording Purchase { get; } =
        new()
        {
            IsPurchase = true,
            Bidder = "supplier",
            Value = "cost",
            Welfare = "savings",
            Total = "saving",
            PriceOfGood = "ceiling price",
            Take = "supply",
            Pay = "are paid",
            Worth = "at a cost of",
            Valued = "costed",
            Worse = "above",
            Question = "What would it cost you to supply this bundle?",
            Task = "From each offer, choose the goods whose price most exceeds your cost of supplying them.",
            WelfareMeaning = "Savings are the ceiling prices of the awarded units less the winners' costs.",
        };

    public required bool IsPurchase { get; init; }

    public required string Bidder { get; init; }

    /// <summary>What a bidder states for a bundle. It also names that column of a sheet.</summary>
    public required string Value { get; init; }

    /// <summary>What the best allocation has most of.</summary>
    public required string Welfare { get; init; }

    /// <summary>The same, as a settlement counts it.</summary>
    public required string Total { get; init; }

    /// <summary>The price that the auctioneer sets for each good.</summary>
    public required string PriceOfGood { get; init; }

    /// <summary>As in "you take these goods".</summary>
    public required string Take { get; init; }

    /// <summary>As in "you pay 5".</summary>
    public required string Pay { get; init; }

    /// <summary>As in "these goods, worth 5".</summary>
    public required string Worth { get; init; }

    /// <summary>As in "you valued that at 5".</summary>
    public required string Valued { get; init; }

    /// <summary>Where a less competitive amount lies.</summary>
    public required string Worse { get; init; }

    /// <summary>What a value query asks.</summary>
    public required string Question { get; init; }

    /// <summary>What an offer asks.</summary>
    public required string Task { get; init; }

    public required string WelfareMeaning { get; init; }

    public string Binding =>
        $"Prices only guide your choice. The {Value} that you state is a binding bid, "
        + "and at most one of your bids wins.";

    public static Wording Of(V1.Direction direction) => direction == V1.Direction.Buy ? Purchase : Sale;

    /// <summary>For an auction's catalogue, which has ceiling prices just if it is bought.</summary>
    public static Wording Of(Catalogue catalogue) => catalogue.Ceilings is null ? Sale : Purchase;

    /// <summary>A word as it starts a sentence or heads a column.</summary>
    public static string Title(string word) => char.ToUpperInvariant(word[0]) + word[1..];
}
