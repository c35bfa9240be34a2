namespace Ica.Files;

/// <summary>
/// A bidder's amounts in the open round, by bundle. People think in bundles, while the API tells the answer to a
/// query from a bid of the bidder's own. Choices from offers are not among them: see <see cref="OpenOffer"/>.
/// </summary>
internal sealed class RoundEntries
{
    private readonly V1.OpenRound round;
    private readonly Dictionary<Bundle, int> queryIds;
    private readonly Dictionary<int, Bundle> askedBundles;
    private readonly Dictionary<Bundle, double> amounts;

    public RoundEntries(V1.OpenRound round)
    {
        this.round = round;
        var valueQueries = round.Queries.Where(query => query.Bundle is not null);
        askedBundles = valueQueries.ToDictionary(query => query.Id, query => query.Bundle.ToCore());
        queryIds = askedBundles.ToDictionary(asked => asked.Value, asked => asked.Key);

        Standing = ReportsIn(round.Answers, round.Bids);
        amounts = Standing.ToDictionary(report => report.Bundle, report => report.Value);
    }

    /// <summary>The answers to value queries and the own bids that the server holds.</summary>
    public Report[] Standing { get; }

    public double? AmountOn(Bundle bundle) => amounts.TryGetValue(bundle, out var amount) ? amount : null;

    public int? QueryAbout(Bundle bundle) => queryIds.TryGetValue(bundle, out var id) ? id : null;

    public Bundle? BundleOf(int queryId) => askedBundles.TryGetValue(queryId, out var bundle) ? bundle : null;

    public Report[] ReportsIn(V1.Submission submission) => ReportsIn(submission.Answers, submission.Bids);

    public Bundle[] WithdrawnIn(V1.Submission submission)
    {
        var answered = submission.WithdrawnAnswers.Select(BundleOf).OfType<Bundle>();
        var bidOn = submission.WithdrawnBids.Select(bundle => bundle.ToCore());
        return [.. answered, .. bidOn];
    }

    /// <summary>A bid on a bundle that the round asks about is the answer to that query.</summary>
    public V1.Submission Submission(IEnumerable<Report> reports, IEnumerable<Bundle> withdrawn)
    {
        var submission = new V1.Submission { Round = round.Round };
        foreach (var report in reports)
        {
            if (QueryAbout(report.Bundle) is { } id)
                submission.Answers.Add(new V1.Answer { QueryId = id, Value = report.Value });
            else
                submission.Bids.Add(report.ToMessage());
        }

        foreach (var bundle in withdrawn)
        {
            if (QueryAbout(bundle) is { } id)
                submission.WithdrawnAnswers.Add(id);
            else
                submission.WithdrawnBids.Add(bundle.ToMessage());
        }

        return submission;
    }

    /// <summary>Takes back all that this round holds on the bundles, choices from offers included.</summary>
    public V1.Submission WithdrawalOf(IReadOnlyCollection<Bundle> bundles)
    {
        var choices = round.Answers.Where(answer => answer.Choice is not null);
        var named = choices.Where(answer => bundles.Contains(answer.Choice.Bundle.ToCore())).ToArray();
        var onlyChosen = named.Select(answer => answer.Choice.Bundle.ToCore()).Except(amounts.Keys);

        var submission = Submission(reports: [], bundles.Except(onlyChosen));
        submission.WithdrawnAnswers.AddRange(named.Select(answer => answer.QueryId));
        return submission;
    }

    private Report[] ReportsIn(IEnumerable<V1.Answer> answers, IEnumerable<V1.Report> bids)
    {
        var values = answers.Where(answer => answer.KindCase == V1.Answer.KindOneofCase.Value);
        var answered = values.Select(answer => new Report(askedBundles[answer.QueryId], answer.Value));
        var own = bids.Select(bid => new Report(bid.Bundle.ToCore(), bid.Value));
        return [.. answered, .. own];
    }
}
