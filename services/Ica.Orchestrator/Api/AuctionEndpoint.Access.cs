using Grpc.Core;
using Ica.Orchestrator.Rules.Access;

namespace Ica.Orchestrator.Api;

internal sealed partial class AuctionEndpoint
{
    public override Task<V1.GetCallerResponse> GetCaller(V1.GetCallerRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.GetCallerResponse { Caller = Actors.Of(caller.Get()) });
}
