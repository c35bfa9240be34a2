using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>
/// Spreads a sale's rounds and queries over its phases: the opening, price rounds, and then fitting rounds.
/// </summary>
internal sealed class OffersSchedule
{
    /// <summary>An offer may cost two queries: the choice, and its value.</summary>
    public const int OfferCost = 2;

    /// <summary>With this many queries per round, there are some to spare beside the offers.</summary>
    private const double PlentyPerRound = 2.4;

    /// <summary>The share of the rounds that the opening and the price rounds take: 11 of 15.</summary>
    private const double PriceRoundShare = 0.73;

    /// <summary>A price round's share of the spare queries, against that of a fitting round.</summary>
    private const double PriceRoundWeight = 0.5;

    /// <summary>The last price step is this share of the first.</summary>
    private const double LastStepShare = 0.2;

    /// <summary>The first price step is taken for round 3, since round 2 has the opening prices.</summary>
    private const int FirstStepRound = 3;

    private readonly int queries;
    private readonly int plannedRounds;

    public OffersSchedule(OffersSettings settings)
    {
        queries = settings.Queries;

        // Rounds beyond the planned ones spend what cheap answers have saved.
        plannedRounds = Math.Clamp(queries / OfferCost, 1, settings.Rounds);
        LastPriceRound = Math.Max(1, (int)Math.Round(PriceRoundShare * plannedRounds));
    }

    public int LastPriceRound { get; }

    /// <summary>Whether the budget has clearly more than one offer for each round.</summary>
    public bool HasPlentyOfQueries => queries >= PlentyPerRound * plannedRounds;

    /// <summary>The size of a round's price step, as a share of the first.</summary>
    public double StepShare(int round)
    {
        var steps = Math.Max(FirstStepRound, LastPriceRound - FirstStepRound);
        return Math.Pow(LastStepShare, Math.Clamp((round - FirstStepRound) / (double)steps, 0, 1));
    }

    /// <summary>How far the fitting rounds have come, from 0 in the first to 1 after the last planned one.</summary>
    public double FittingProgress(int round) =>
        (round - LastPriceRound - 1) / (double)Math.Max(1, plannedRounds - LastPriceRound);

    public bool IsLastPlanned(int round) => round >= plannedRounds;

    public int QueriesLeft(BidderRecord record) => queries - record.QueriesSpent;

    /// <summary>The queries that a round may take of a bidder: one offer, and a share of those to spare.</summary>
    public int Allowance(int round, BidderRecord record)
    {
        var left = QueriesLeft(record);
        var roundsLeft = Math.Max(1, plannedRounds - round + 1);
        var spare = Math.Max(0, left - OfferCost * roundsLeft);
        var share =
            round <= LastPriceRound
                ? Math.Round(spare * PriceRoundWeight / WeightOfRoundsFrom(round))
                : Math.Ceiling(spare / (double)roundsLeft);
        return Math.Min(left, OfferCost + (int)share);
    }

    private double WeightOfRoundsFrom(int priceRound)
    {
        var priceRounds = LastPriceRound - priceRound + 1;
        return PriceRoundWeight * priceRounds + (plannedRounds - LastPriceRound);
    }
}
