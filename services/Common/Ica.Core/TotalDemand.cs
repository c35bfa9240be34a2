namespace Ica.Core;

internal static class TotalDemand
{
    /// <summary>
    /// The units of each good that all bidders chose in a round. A bidder wins one bundle at most, so one with several
    /// choices counts with the most units that it took in any of them.
    /// </summary>
    public static int[] Of(IEnumerable<IEnumerable<Bundle>> choicesByBidder, int goods)
    {
        var total = new int[goods];
        foreach (var choices in choicesByBidder)
        {
            var countsByGood = choices.SelectMany(bundle => bundle.Lots).GroupBy(lot => lot.Good, lot => lot.Count);
            foreach (var counts in countsByGood)
                total[counts.Key] += counts.Max();
        }

        return total;
    }
}
