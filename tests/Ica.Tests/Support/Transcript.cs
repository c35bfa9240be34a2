using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Support;

/// <summary>Reads a history directly, without the orchestrator's own reading of it.</summary>
internal sealed class Transcript(V1.Event[] events)
{
    public V1.AuctionSpec Spec => events[0].Created.Spec;

    public V1.RoundOpened[] Rounds => [.. events.Select(e => e.RoundOpened).Where(round => round is not null)];

    public Award[] Awards => [.. events[^1].Finished.Outcome.Awards.Select(award => award.ToCore())];

    public int[] Bidders => [.. Enumerable.Range(0, Spec.Bidders.Count)];

    public V1.Query[] Queries(int bidder) => [.. Rounds.SelectMany(round => round.Queries[bidder].Queries)];

    public V1.Submission[] Submissions(int bidder) =>
        [.. events.Where(e => e.ReportsReceived?.Bidder == bidder).Select(e => e.ReportsReceived.Submission)];

    public Report[] Reports(int bidder)
    {
        var queries = Queries(bidder).ToDictionary(query => query.Id);
        return
        [
            .. Submissions(bidder)
                .SelectMany(submission => submission.Answers)
                .Select(answer => new Report(queries[answer.QueryId].Bundle.ToCore(), answer.Value)),
        ];
    }

    /// <summary>The best total of the given bids.</summary>
    public V1.Solution Solve(Func<int, IEnumerable<Report>> bids)
    {
        var request = Markets.Request(Spec.Catalogue.ToCore(), Bidders.Select(i => new XorBids([.. bids(i)])));
        request.Settings.Method = V1.Method.Mip; // Not the method that auctions use.
        return Solving.Run(request, default).Solutions[0];
    }
}
