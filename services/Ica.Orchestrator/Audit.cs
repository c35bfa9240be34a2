using Google.Protobuf;
using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;

namespace Ica.Orchestrator;

/// <summary>Checks an exported auction from the file alone. Queries are read from the history and never recomputed, because training differs between processors.</summary>
internal static class Audit
{
    /// <summary>What is wrong with the export, or null if its chain is whole and its outcome follows from its reports.</summary>
    public static async Task<string?> FindFaultAsync(
        V1.AuctionExport export,
        ChannelBase solver,
        CancellationToken cancel
    )
    {
        if (export.Chain.Count == 0 || export.Chain.Count != export.Events.Count)
            return "the events and the chain differ in length";
        var history = History.None;
        foreach (var (link, shown) in export.Chain.Zip(export.Events))
        {
            var number = history.LastEvent + 1;
            if (history.Link(link.Payload).Hash != link.Hash)
                return $"the hash of event {number} does not follow from the events before it";
            try
            {
                var e = V1.Event.Parser.ParseFrom(link.Payload);
                if (!e.Equals(shown))
                    return $"event {number} is not shown as it was recorded";
                if (e.Number != number || !Follows(history, e))
                    return $"event {number} is out of order";
                history = history.Apply(e, link.Hash);
            }
            catch (Exception e)
                when (e
                        is InputException
                            or InvalidProtocolBufferException
                            or InvalidDataException
                            or ArgumentException
                            or NullReferenceException
                            or IndexOutOfRangeException
                )
            {
                return $"event {number} is malformed";
            }
        }

        if (history.Ending?.Finished?.Outcome is not { } claimed)
            return null;
        var (spec, remote) = (history.Setup.Spec, new SolverOnly(new(solver)));
        var outcome = await IMechanism
            .Of(spec.Mechanism)
            .OutcomeAsync(history, new(history.Setup, remote, remote, cancel), spec.PaymentRule);
        var tolerance = spec.CurrencyUnit > 0 ? spec.CurrencyUnit / 2 : 1e-9 * outcome.Awards.Sum(award => award.Value);
        if (claimed.Awards.Count != outcome.Awards.Count)
            return "the outcome does not have one award per bidder";
        return outcome
            .Awards.Zip(claimed.Awards, spec.Bidders)
            .Select(entry =>
                !entry.First.Bundle.Equals(entry.Second.Bundle) || entry.First.Value != entry.Second.Value
                    ? $"the reports give {Require.Quote(entry.Third.Name)} another bundle than the outcome does"
                : Math.Abs(entry.First.Payment - entry.Second.Payment) <= tolerance ? null
                : $"the reports give {Require.Quote(entry.Third.Name)} a payment of {entry.First.Payment}, not {entry.Second.Payment}"
            )
            .FirstOrDefault(fault => fault is not null);
    }

    private static bool Follows(History history, V1.Event e) =>
        history.Ending is null
        && history.LastEvent == 0 == e.Created is not null
        && e.KindCase switch
        {
            V1.Event.KindOneofCase.RoundOpened => history.OpenRound is null
                && e.RoundOpened.Round == history.LatestRound + 1,
            V1.Event.KindOneofCase.ReportsReceived => history.OpenRound?.Number == e.ReportsReceived.Submission.Round,
            V1.Event.KindOneofCase.RoundClosed => history.OpenRound is { } round
                && (
                    e.RoundClosed.ByDeadline
                        ? e.Time.ToDateTimeOffset() >= round.Deadline
                        : !history.Setup.Bidders.Any(round.Awaits)
                ),
            V1.Event.KindOneofCase.Finished => history.OpenRound is null,
            _ => true,
        };

    private sealed class SolverOnly(V1.SolverService.SolverServiceClient client) : ISolver, ITrainer
    {
        public Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel) =>
            client.SolveAsync(request, cancellationToken: cancel).ResponseAsync;

        public Task<V1.TrainResponse> TrainAsync(V1.TrainRequest request, CancellationToken cancel) =>
            throw new InvalidOperationException("An outcome never depends on a model.");
    }
}
