using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Rules.Deletion;

/// <summary>Deletes an auction that is over. A repeat completes what a failed call left undone.</summary>
internal sealed class AuctionDeletion(Ledger ledger, IAuctionStore store, CurrentCaller caller, TimeProvider clock)
{
    public async Task<V1.Deletion> DeleteAsync(string id, string reason, CancellationToken cancel)
    {
        if (!Ledger.CanBeId(id))
            throw Ledger.NotFound(id, notes: []);

        var order = new V1.Deletion
        {
            AuctionId = id,
            Time = clock.GetUtcNow().ToTimestamp(),
            Actor = Actors.Of(caller.Get()),
            Reason = reason,
        };
        if (await store.DeleteAsync(order, cancel) is not { } record)
            throw await RefusalAsync(id, cancel);

        ledger.Forget(id);
        return record;
    }

    private async Task<RpcException> RefusalAsync(string id, CancellationToken cancel)
    {
        var history = await ledger.GetAsync(id, cancel);
        return Errors.Of(
            StatusCode.FailedPrecondition,
            $"the auction is {history.State.Spelling()}; let it finish, or cancel it, before you delete it"
        );
    }
}
