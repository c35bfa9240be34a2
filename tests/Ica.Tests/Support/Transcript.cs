using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Support;

/// <summary>Reads a history directly, without the orchestrator's own reading of it.</summary>
internal sealed class Transcript(V1.Event[] events)
{
    public string Id => events[0].Created.AuctionId;

    public V1.AuctionSpec Spec => events[0].Created.Spec;

    public V1.RoundOpened[] Rounds => [.. events.Select(e => e.RoundOpened).Where(round => round is not null)];

    /// <summary>One list for each round and bidder.</summary>
    public V1.QueryList[] QueryLists => [.. Rounds.SelectMany(round => round.Queries)];

    public V1.Outcome Outcome => events[^1].Finished.Outcome;

    public Award[] Awards => [.. Outcome.Awards.Select(award => award.ToCore())];

    /// <summary>The reported value of the allocation.</summary>
    public double Welfare => Awards.Sum(award => award.Value);

    public int[] Bidders => [.. Enumerable.Range(0, Spec.Bidders.Count)];

    public V1.Query[] Queries(int bidder) => [.. Rounds.SelectMany(round => round.Queries[bidder].Queries)];

    public V1.Submission[] Submissions(int bidder) =>
        [.. events.Where(e => e.ReportsReceived?.Bidder == bidder).Select(e => e.ReportsReceived.Submission)];

    /// <summary>A bidder's answers to value queries.</summary>
    public Report[] Reports(int bidder)
    {
        var queries = Queries(bidder).ToDictionary(query => query.Id);
        var answers = Submissions(bidder).SelectMany(submission => submission.Answers);
        return [.. answers.Select(answer => new Report(queries[answer.QueryId].Bundle.ToCore(), answer.Value))];
    }

    /// <summary>The best allocation under the given bids, found by another method than auctions use.</summary>
    public V1.Solution Solve(Func<int, IEnumerable<Report>> bidsOf)
    {
        var bids = Bidders.Select(bidder => new XorBids([.. bidsOf(bidder)]));
        var request = Markets.Request(Spec.Catalogue.ToCore(), bids);
        request.Settings.Method = V1.Method.Mip;

        return Solving.Run(request, default).Solutions[0];
    }
}
