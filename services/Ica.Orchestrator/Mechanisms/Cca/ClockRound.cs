using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Cca;

/// <summary>A round in which all bidders were asked their demand at the same prices.</summary>
internal sealed class ClockRound(Round round)
{
    public int Number => round.Number;

    public double[] Prices { get; } = ((DemandQuery)round.QueriesOf(0)[0]).Prices;

    /// <summary>A clock auction's closed rounds, without the supplementary one.</summary>
    public static IEnumerable<ClockRound> AllClosed(History history) =>
        history.ClosedRounds.Where(closed => !closed.Plan.IsSupplementary).Select(closed => new ClockRound(closed));

    /// <summary>Silence counts as demanding nothing.</summary>
    public Bundle DemandOf(int bidder)
    {
        var answer = round.Sheets[bidder].Answers.Values.OfType<DemandAnswer>().FirstOrDefault();
        return answer?.Bundle ?? Bundle.Empty;
    }

    public int[] TotalDemand()
    {
        var total = new int[Prices.Length];
        for (var bidder = 0; bidder < round.Sheets.Count; bidder++)
            DemandOf(bidder).AddTo(total, 1);
        return total;
    }
}
