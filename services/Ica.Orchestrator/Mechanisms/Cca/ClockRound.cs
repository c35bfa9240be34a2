using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Cca;

/// <summary>A round in which all bidders were asked their demand at the same prices.</summary>
internal sealed class ClockRound(Round round)
{
    public int Number => round.Number;

    public double[] Prices { get; } = round.Plan.Queries.SelectMany(asked => asked).Cast<DemandQuery>().First().Prices;

    /// <summary>The closed clock rounds that restrict a bidder's later bids.</summary>
    public static IEnumerable<ClockRound> AllBinding(History history, int bidder)
    {
        var clockRounds = history.ClosedRounds.Where(closed => !closed.Plan.IsSupplementary);
        return clockRounds.Select(closed => new ClockRound(closed)).Where(round => round.Binds(bidder));
    }

    /// <summary>Silence counts as demanding nothing.</summary>
    public Bundle DemandOf(int bidder)
    {
        var answer = round.Sheets[bidder].Answers.Values.OfType<DemandAnswer>().FirstOrDefault();
        return answer?.Bundle ?? Bundle.Empty;
    }

    /// <summary>A demand that was struck, and not replaced, reveals nothing and restricts nothing.</summary>
    private bool Binds(int bidder) => round.Sheets[bidder] is not { HasLostBid: true, Answers.IsEmpty: true };

    public int[] TotalDemand()
    {
        var total = new int[Prices.Length];
        for (var bidder = 0; bidder < round.Sheets.Count; bidder++)
            DemandOf(bidder).AddTo(total, 1);
        return total;
    }
}
