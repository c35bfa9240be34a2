using Grpc.Core;

namespace Ica.Orchestrator.Api;

internal sealed partial class AuctionEndpoint
{
    public override async Task<V1.DeleteAuctionResponse> DeleteAuction(
        V1.DeleteAuctionRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.Reason, "reason");
        var record = await deletion.DeleteAsync(request.AuctionId, request.Reason, context.CancellationToken);
        return new() { Deletion = record };
    }
}
