namespace Ica.Tests.Support;

/// <summary>Jobs on one machine. A job needs a run of slots, and is worth less after each of its deadlines.</summary>
internal sealed class SchedulingBids(int slots, Rng rng) : IBidSource
{
    private const int LongestJob = 10;
    private const double Deviation = 0.5;
    private const double Additivity = 0.2;
    private const double FurtherDeadlineProbability = 0.7;

    public int[] Supply => Draws.OneUnitEach(slots);

    public IEnumerable<Report> NextBidder()
    {
        var length = rng.Between(1, Math.Min(LongestJob, slots));
        var fullValue = rng.Factor(Deviation) * Math.Pow(length, 1 + Additivity);
        var deadlines = NextDeadlines(length);

        for (var end = length; end <= deadlines[^1]; end++)
        {
            var deadlineMet = deadlines.Find(deadline => deadline >= end);
            var run = Bundle.Of(Enumerable.Range(end - length, length));
            yield return new(run, fullValue * deadlines[0] / deadlineMet);
        }
    }

    private List<int> NextDeadlines(int length)
    {
        List<int> deadlines = [rng.Between(length, slots)];
        while (deadlines[^1] < slots && rng.Happens(FurtherDeadlineProbability))
            deadlines.Add(rng.Between(deadlines[^1] + 1, slots));
        return deadlines;
    }
}
