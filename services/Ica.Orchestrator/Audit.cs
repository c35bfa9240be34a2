using Google.Protobuf;
using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Checking;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Schedules;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Settling;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator;

/// <param name="Fault">What is wrong, or null if the chain is whole and the outcome follows from the reports.</param>
/// <param name="Claims">Set for an outcome that was accepted with a gap.</param>
internal sealed record Verdict(string? Fault, Claims? Claims = null);

/// <summary>
/// Checks an exported auction from the file alone. Queries are read from the history and never recomputed, because
/// training differs between processors.
/// </summary>
internal static class Audit
{
    /// <summary>Without a currency unit, the share of the total value by which a payment may differ.</summary>
    private const double RelativeTolerance = 1e-9;

    /// <param name="timeForClaims">How long to test the bounds and proofs behind an accepted allocation.</param>
    public static async Task<Verdict> CheckAsync(
        V1.AuctionExport export,
        ChannelBase solverChannel,
        TimeSpan timeForClaims,
        CancellationToken cancel
    )
    {
        try
        {
            var history = Replay(export);
            SigningAudit.Check(history, export.FinalRecord);
            if (history.Ending is not Finished finished)
                return new Verdict(Fault: null);

            var isAccepted = finished.Outcome.Gap is not null;
            var accepted = isAccepted
                ? new AcceptanceAudit(history.Sale, finished, solverChannel, timeForClaims)
                : null;
            var recomputed = await RecomputeAsync(history, solverChannel, accepted, cancel);
            Compare(history.Sale.Restate(finished.Outcome), history.Sale.Restate(recomputed), history.Sale);
            return new Verdict(Fault: null, accepted?.Claims);
        }
        catch (AuditFaultException fault)
        {
            return new Verdict(fault.Message);
        }
    }

    private static History Replay(V1.AuctionExport export)
    {
        if (export.Chain.Count == 0 || export.Chain.Count != export.Events.Count)
            throw new AuditFaultException("the events and the chain differ in length");

        var shownEvents = new ShownEvents(export);
        var history = History.None;
        foreach (var (link, shown) in export.Chain.Zip(export.Events))
        {
            try
            {
                history = Replay(history, link, stored => shownEvents.Matches(shown, stored));
            }
            catch (Exception error) when (MeansMalformedEvent(error))
            {
                throw new AuditFaultException($"event {history.LastEvent + 1} is malformed");
            }
        }

        return history;
    }

    private static History Replay(History history, V1.ChainedEvent link, Func<V1.Event, bool> isShown)
    {
        var number = history.LastEvent + 1;
        if (history.Link(link.Payload).Hash != link.Hash)
            throw new AuditFaultException($"the hash of event {number} does not follow from the events before it");

        var stored = V1.Event.Parser.ParseFrom(link.Payload);
        if (!isShown(stored))
            throw new AuditFaultException($"event {number} is not shown as it was recorded");

        var recorded = stored.ToDomain(link.Hash);
        if (recorded.Number != number || !CanFollow(history, recorded))
            throw new AuditFaultException($"event {number} is out of order");
        ScheduleAudit.Check(history, recorded);
        ExtensionAudit.Check(history, recorded);
        ActionsAudit.Check(history, recorded);
        SubmissionAudit.Check(history, recorded);

        var next = history.ApplyStored(recorded);
        ActorAudit.Check(stored, next.Sale.Spec);
        return next;
    }

    /// <summary>A history trusts its events, so a forged one can make it throw nearly anything.</summary>
    private static bool MeansMalformedEvent(Exception error) =>
        error
            is InputException
                or InvalidProtocolBufferException
                or InvalidDataException
                or ArgumentException
                or FormatException
                or NullReferenceException
                or IndexOutOfRangeException;

    private static bool CanFollow(History history, RecordedEvent recorded)
    {
        if (history.LastEvent == 0)
            return recorded.Event is Created;
        if (history.Ending is not null)
            return false;

        var round = history.OpenRound;
        return recorded.Event switch
        {
            Created => false,
            RoundOpened when history.Acceptance is not null => false,
            RoundOpened opened => round is null && opened.Round == history.NextRound,
            ReportsReceived received => round?.Number == received.Submission.Round,
            RoundClosed { ByDeadline: true } => recorded.Time >= round?.Deadline,
            RoundClosed => round is { IsComplete: true },
            AcceptanceOrdered => round is null && history.Acceptance is null,
            Finished { Outcome.Gap: not null } => history.Acceptance is not null,
            Finished => round is null,
            _ => true,
        };
    }

    private static Task<Outcome> RecomputeAsync(
        History history,
        ChannelBase solverChannel,
        AcceptanceAudit? accepted,
        CancellationToken cancel
    )
    {
        var service = new V1.SolverService.SolverServiceClient(solverChannel);
        var solver = new SolverClient(history.Sale, SolveAsync, new TimingMeter(), cancel)
        {
            Settle = accepted is null ? (_, request, token) => SolveAsync(request, token) : accepted.SettleAsync,
        };
        return MechanismRegistry.MechanismOf(history.Sale).OutcomeAsync(history, solver, history.Sale.PaymentRule);

        Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken token) =>
            service.SolveAsync(request, cancellationToken: token).ResponseAsync;
    }

    private static void Compare(Outcome claimed, Outcome recomputed, Sale sale)
    {
        if (claimed.Awards.Count != recomputed.Awards.Count)
            throw new AuditFaultException("the outcome does not have one award per bidder");

        var tolerance = Tolerance(sale.Currency, recomputed);
        foreach (var (given, due, name) in claimed.Awards.Zip(recomputed.Awards, sale.BidderNames))
        {
            var bidder = Require.Quote(name);
            if (!given.Bundle.Equals(due.Bundle) || given.Value != due.Value)
                throw new AuditFaultException($"the reports give {bidder} another bundle than the outcome does");

            var paysWhatIsDue = Math.Abs(given.Payment - due.Payment) <= tolerance;
            if (!paysWhatIsDue)
                throw new AuditFaultException(
                    $"the reports give {bidder} a payment of {due.Payment}, not {given.Payment}"
                );
        }

        CompareBounds(claimed.WelfareBound, recomputed.WelfareBound);
        if (claimed.Gap != recomputed.Gap)
            throw new AuditFaultException("the outcome's gap is not the one that its findings give");
    }

    /// <summary>A bound is a sum over prices, which are not whole units of the currency.</summary>
    private static void CompareBounds(double? given, double? due)
    {
        var agree = given == due || (given - due is { } error && Math.Abs(error) <= RelativeTolerance * due);
        if (!agree)
            throw new AuditFaultException($"the reports give a welfare bound of {InWords(due)}, not {InWords(given)}");

        static string InWords(double? bound) => bound is null ? "none" : $"{bound}";
    }

    private static double Tolerance(Currency currency, Outcome outcome)
    {
        if (currency.IsExact)
            return 0;
        return currency.Unit > 0 ? currency.Unit / 2 : RelativeTolerance * outcome.Value;
    }
}

internal sealed class AuditFaultException(string fault) : Exception(fault);
