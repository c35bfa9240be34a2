using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Running;

/// <summary>Answers for the simulated bidders, as submissions like any remote bidder's. The mechanism cannot tell them apart.</summary>
internal static class SimulatedBidders
{
    public static async Task<V1.ReportsReceived[]> AnswerAsync(History history, V1.RoundOpened round, Backends backends, CancellationToken cancel)
    {
        var (spec, currency) = (history.Setup.Spec, history.Setup.Currency);
        var sheets = history.Setup.Bidders.Where(i => spec.Bidders[i].Simulated is not null && (round.Supplementary || round.Queries[i].Queries.Count > 0))
            .ToDictionary(i => i, _ => new V1.Submission { Round = round.Round, Confirm = true });
        var queries = sheets.Keys.SelectMany(i => round.Queries[i].Queries.Select(query => (Bidder: i, Query: query))).ToLookup(entry => entry.Query.KindCase);

        var valueQueries = queries[V1.Query.KindOneofCase.Bundle];
        var values = await backends.TrueValuesAsync(spec.Simulation, valueQueries.Select(entry => (Position(entry.Bidder), entry.Query.Bundle)), cancel);
        foreach (var ((i, query), value) in valueQueries.Zip(values)) sheets[i].Answers.Add(new V1.Answer { QueryId = query.Id, Value = currency.Round(value) });
        return [.. sheets.Select(sheet => new V1.ReportsReceived { Bidder = sheet.Key, Submission = sheet.Value })];

        int Position(int bidder) => spec.Bidders[bidder].Simulated.Position;
    }
}
