using System.Runtime.CompilerServices;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Storage;

/// <summary>
/// Events that follow event <paramref name="After"/>, with the summary that lists and the scheduler read.
/// </summary>
internal sealed record Append(
    string AuctionId,
    Mark After,
    IReadOnlyList<V1.ChainedEvent> Events,
    string Name,
    bool Live,
    V1.AuctionState State,
    int Round,
    string Reason,
    DateTimeOffset? DueAt,
    DateTimeOffset Time
);

/// <summary>The request that created an auction, and the hashes of its bidders' tokens by position.</summary>
/// <param name="Organisation">Empty for none. Each has request ids of its own.</param>
internal sealed record Origin(
    string? RequestId,
    byte[] RequestHash,
    IReadOnlyDictionary<int, byte[]> TokenHashes,
    string Organisation = ""
);

/// <summary>A time when no orchestrator could reach the database.</summary>
internal sealed record Outage(DateTimeOffset Began, DateTimeOffset Ended);

/// <summary>Something wrong with a stored history, which its auctioneer must know.</summary>
/// <param name="Subject">The same for all replicas that notice the same thing.</param>
internal sealed record Warning(string Subject, DateTimeOffset Time, string Message);

/// <summary>What a settlement has found in the bids up to the closing of a round.</summary>
internal sealed record StoredSettlement(Mark Basis, V1.SettlementProgress Progress, V1.SaleFindings Findings);

/// <summary>
/// Durable storage. A write that returns has been flushed, on synchronous standbys too. Any failure is a
/// <see cref="System.Data.Common.DbException"/>, after which the write may be readable without being durable.
/// </summary>
internal interface IAuctionStore
{
    /// <summary>False, with nothing stored, if the request id is taken by a durable auction.</summary>
    Task<bool> CreateAsync(Append first, Origin origin, CancellationToken cancel);

    /// <summary>The auction that holds a taken request id.</summary>
    Task<(string AuctionId, byte[] RequestHash)> FindAsync(
        string organisation,
        string requestId,
        CancellationToken cancel
    );

    /// <summary>Whose an auction is or, if deleted, was. Empty for nobody's, and null for an unknown id.</summary>
    Task<string?> OrganisationAsync(string id, CancellationToken cancel);

    /// <summary>
    /// False, with nothing stored, if the history ends elsewhere or if the given owner does not hold the lease.
    /// </summary>
    Task<bool> AppendAsync(Append append, string? owner, CancellationToken cancel);

    /// <summary>Returns once the history up to a mark is durable. False if the store does not hold it.</summary>
    Task<bool> ConfirmAsync(string id, Mark mark, CancellationToken cancel);

    /// <summary>The latest event, or <see cref="Mark.Start"/> if there is no such auction.</summary>
    Task<Mark> HeadAsync(string id, CancellationToken cancel);

    /// <summary>The mark of the event with this number, if there is one.</summary>
    Task<Mark?> MarkAsync(string id, long number, CancellationToken cancel);

    Task<V1.ChainedEvent?> ReadOneAsync(string id, long number, CancellationToken cancel);

    /// <summary>Keeps a warning, unless one on the same subject is kept.</summary>
    Task WarnAsync(string id, Warning warning, CancellationToken cancel);

    /// <summary>The messages of an auction's warnings, oldest first.</summary>
    Task<IReadOnlyList<string>> WarningsAsync(string id, CancellationToken cancel);

    /// <summary>The next events, as many as fit a message with ease. Empty at the end.</summary>
    Task<IReadOnlyList<V1.ChainedEvent>> ReadAsync(string id, long afterEvent, CancellationToken cancel);

    /// <summary>Summaries with their positions in the order of creation, newest first.</summary>
    /// <param name="organisation">Null for every auction.</param>
    Task<IReadOnlyList<(long Position, V1.Auction Auction)>> ListAsync(
        string? organisation,
        long before,
        int count,
        CancellationToken cancel
    );

    /// <summary>The reason last given to <see cref="ReleaseAsync"/> or in an append.</summary>
    Task<string> ReasonAsync(string id, CancellationToken cancel);

    /// <summary>
    /// Replaces an auction's stored settlement, which is kept until the auction ends. False, with nothing stored, if
    /// the owner does not hold the lease or the auction has ended.
    /// </summary>
    Task<bool> SaveSettlementAsync(string id, string owner, StoredSettlement settlement, CancellationToken cancel);

    /// <summary>The stored settlement of the bids up to a round's closing, if there is one.</summary>
    Task<StoredSettlement?> SettlementAsync(string id, Mark basis, CancellationToken cancel);

    /// <summary>The same, without the findings.</summary>
    Task<V1.SettlementProgress?> ProgressAsync(string id, Mark basis, CancellationToken cancel);

    Task<IReadOnlyDictionary<V1.AuctionState, long>> CountAsync(CancellationToken cancel);

    /// <summary>Leases the longest-due auction, live or not as asked, that nobody holds, if there is one.</summary>
    Task<string?> ClaimAsync(
        bool live,
        string owner,
        DateTimeOffset now,
        DateTimeOffset until,
        CancellationToken cancel
    );

    /// <summary>False if the lease has passed on, or if the auction needs no more work.</summary>
    Task<bool> RenewAsync(string id, string owner, DateTimeOffset until, CancellationToken cancel);

    /// <summary>
    /// Gives up a lease. Nobody can claim the auction before <paramref name="notBefore"/>. A reason says why it waits.
    /// </summary>
    Task ReleaseAsync(string id, string owner, DateTimeOffset notBefore, string? reason, CancellationToken cancel);

    /// <summary>
    /// Notes that an orchestrator is up. After a long silence it records an outage, and makes the open auctions due.
    /// </summary>
    Task BeatAsync(DateTimeOffset now, CancellationToken cancel);

    Task<IReadOnlyList<Outage>> OutagesAsync(DateTimeOffset endedAfter, CancellationToken cancel);

    /// <summary>Replaces the hash of a bidder's token.</summary>
    Task SetTokenAsync(string id, int bidder, byte[] hash, CancellationToken cancel);

    /// <summary>The bidder whose token has this hash, if there is one.</summary>
    Task<(string AuctionId, int Bidder)?> FindTokenAsync(byte[] hash, CancellationToken cancel);

    /// <summary>
    /// Removes all of an auction that is over, and gives the record of its first deletion. Null, with nothing changed,
    /// if the auction is running or unknown.
    /// </summary>
    Task<V1.Deletion?> DeleteAsync(V1.Deletion order, CancellationToken cancel);

    /// <summary>The record of an auction's deletion, if there is one.</summary>
    Task<V1.Deletion?> DeletionAsync(string id, CancellationToken cancel);

    /// <summary>The ids of the auctions that were deleted since a time.</summary>
    Task<IEnumerable<string>> DeletedSinceAsync(DateTimeOffset since, CancellationToken cancel);

    /// <summary>Whether the stored history passes through a mark.</summary>
    async Task<bool> HoldsAsync(string id, Mark mark, CancellationToken cancel) =>
        await MarkAsync(id, mark.Number, cancel) == mark;

    /// <summary>All later events, page by page.</summary>
    async IAsyncEnumerable<V1.ChainedEvent> ReadAllAsync(
        string id,
        long afterEvent,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var page = await ReadAsync(id, afterEvent, cancel);
        while (page.Count > 0)
        {
            foreach (var link in page)
                yield return link;

            afterEvent += page.Count;
            page = await ReadAsync(id, afterEvent, cancel);
        }
    }
}
