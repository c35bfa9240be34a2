namespace Ica.Core;

/// <summary>The largest input that is taken.</summary>
internal static class Limits
{
    public const int Goods = 5_000;
    public const int UnitsPerGood = 10_000;
    public const int Units = 100_000;
    public const int LabelsAndNumbersPerGood = 32;
    public const int Bidders = 2_000;
    public const int Bids = 200_000;
    public const int ReportsPerBidder = 2_000;
    public const int SetAsides = 100;
    public const int Layers = 8;
    public const int LayerWidth = 1_024;
    public const int NetworkWeights = 2_000_000;
    public const int ProblemsPerCall = 2_048;
    public const int StartsPerProblem = 16;
    public const int NameLength = 200;
    public const int MessageBytes = 64 * 1024 * 1024;
    public const int BidderMessageBytes = 4 * 1024 * 1024;
    public const int SubmissionEntries = 10 * ReportsPerBidder;

    /// <summary>For health and reflection, which anyone may call.</summary>
    public const int OpenMessageBytes = 4 * 1024;

    // Over all lists and maps in one request of an auctioneer or a bidder.
    public const int ListedObjects = 2_000_000;
    public const int ListedNumbers = 5_000_000;

    /// <summary>The most bundles for which a value is tabulated.</summary>
    public const int TableBundles = 1 << 20;

    /// <summary>Doubles hold every whole number up to here.</summary>
    public const double Amount = 1e15;
}
