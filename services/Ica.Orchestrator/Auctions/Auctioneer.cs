using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

/// <summary>What the auctioneer can do to an auction. Each command is safe to repeat.</summary>
internal sealed class Auctioneer(Ledger ledger, IAuctionStore store, SpecResolver resolver)
{
    public const string TokenPrefix = "ica_";

    public static byte[] HashOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    public async Task<V1.CreateAuctionResponse> CreateAsync(V1.CreateAuctionRequest request, CancellationToken cancel)
    {
        Require.That(request.Spec is not null, "spec", "is required");
        Require.Text(request.RequestId, "request_id");
        var spec = await resolver.ResolveAsync(request.Spec, cancel);
        var (rounds, queries) = IMechanism.Of(spec.Mechanism).Expect(spec);
        var response = new V1.CreateAuctionResponse
        {
            ExpectedRounds = rounds,
            ExpectedQueries = queries,
            Auction = new() { Spec = spec },
        };
        if (request.DryRun)
            return response;

        var tokens = spec
            .Bidders.Index()
            .Where(entry => entry.Item.Simulated is null)
            .ToDictionary(entry => entry.Index, entry => NewToken(entry.Item));
        var origin = new Origin(
            request.RequestId is "" ? null : request.RequestId,
            HashOf(request.Spec),
            tokens.ToDictionary(entry => entry.Key, entry => HashOf(entry.Value.Token))
        );
        var history = await ledger.CreateAsync(
            new()
            {
                AuctionId = RandomNumberGenerator.GetHexString(16, lowercase: true),
                Spec = spec,
                SoftwareVersion = Telemetry.Version,
            },
            origin,
            cancel
        );
        if (history is null)
        {
            var (id, hash) = await store.FindAsync(request.RequestId, cancel);
            if (!hash.SequenceEqual(origin.RequestHash))
                throw Errors.Of(StatusCode.AlreadyExists, "request_id: was used for another specification");
            history = await ledger.GetAsync(id, cancel);
            tokens.Clear();
        }

        response.Auction = Describe(history);
        response.Tokens.AddRange(tokens.Values);
        return response;
    }

    public static V1.Auction Describe(History history) =>
        new()
        {
            Id = history.Id,
            Name = history.Setup.Spec.Name,
            State = history.State,
            CreateTime = history.CreatedAt.ToTimestamp(),
            Round = history.LatestRound,
            LastEvent = history.LastEvent,
            Reason = history.Reason,
            Deadline = history.OpenRound?.Deadline?.ToTimestamp(),
            AwaitedBidders =
            {
                history
                    .Setup.Spec.Bidders.Where((_, i) => history.OpenRound?.Awaits(i) == true)
                    .Select(bidder => bidder.Name),
            },
            Spec = history.Setup.Spec,
            Outcome = history.Ending?.Finished?.Outcome,
            QueriesAnswered = { history.Records.Select(record => record.QueriesAnswered) },
            Timing = history.Timing,
        };

    public Task<History> PauseAsync(string id, CancellationToken cancel) =>
        CommandAsync(
            id,
            draft =>
            {
                if (draft.History.PausedAt is null)
                    draft.Add(new() { Paused = new() });
            },
            cancel
        );

    public Task<History> ResumeAsync(string id, CancellationToken cancel) =>
        CommandAsync(
            id,
            draft =>
            {
                if (draft.History.PausedAt is not null)
                    draft.Add(new() { Resumed = new() });
            },
            cancel
        );

    public Task<History> ExtendAsync(V1.ExtendRoundRequest request, CancellationToken cancel) =>
        CommandAsync(
            request.AuctionId,
            draft =>
            {
                Require.Text(request.RequestId, "request_id");
                var extension = (request.Extension ?? new()).Checked(1, SpecResolver.LongestRoundSeconds, "extension");
                if (request.RequestId.Length > 0 && draft.History.Extensions.Contains(request.RequestId))
                    return;
                var deadline = draft.History.OpenRound?.Deadline
                    ?? throw Errors.Of(StatusCode.FailedPrecondition, "no round is open");
                draft.Add(
                    new()
                    {
                        RoundExtended = new()
                        {
                            Deadline = (deadline + extension).ToTimestamp(),
                            RequestId = request.RequestId,
                        },
                    }
                );
            },
            cancel
        );

    public Task<History> CancelAsync(string id, string reason, CancellationToken cancel) =>
        ledger.UpdateAsync(
            id,
            draft =>
            {
                Require.Text(reason, "reason");
                if (draft.History.State == V1.AuctionState.Cancelled)
                    return;
                RequireRunning(draft.History);
                draft.Add(new() { Cancelled = new() { Reason = reason } });
            },
            cancel
        );

    public async Task<V1.BidderToken> ReissueAsync(string id, string name, CancellationToken cancel)
    {
        var bidders = (await ledger.GetAsync(id, cancel)).Setup.Spec.Bidders;
        var (position, bidder) = bidders
            .Index()
            .FirstOrDefault(entry =>
                entry.Item.Simulated is null && entry.Item.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
            );
        var token = NewToken(
            bidder ?? throw new InputException("bidder", $"there is no remote bidder named {Require.Quote(name)}")
        );
        await store.SetTokenAsync(id, position, HashOf(token.Token), cancel);
        return token;
    }

    /// <summary>With maps in order, since a client may send them in another each time.</summary>
    private static byte[] HashOf(V1.AuctionSpec spec)
    {
        var bytes = new byte[spec.CalculateSize()];
        using (var output = new CodedOutputStream(bytes) { Deterministic = true })
            spec.WriteTo(output);
        return SHA256.HashData(bytes);
    }

    private static V1.BidderToken NewToken(V1.Bidder bidder) =>
        new() { Bidder = bidder.Name, Token = TokenPrefix + RandomNumberGenerator.GetHexString(48, lowercase: true) };

    private static void RequireRunning(History history)
    {
        if (history.Ending is not null)
            throw Errors.Of(StatusCode.FailedPrecondition, $"the auction is already {history.State.Spelling()}");
    }

    private Task<History> CommandAsync(string id, Action<Draft> command, CancellationToken cancel) =>
        ledger.UpdateAsync(
            id,
            async draft =>
            {
                RequireRunning(draft.History);
                await Deadlines.EnforceAsync(draft, store, cancel);
                command(draft);
            },
            cancel
        );
}
