using Grpc.Core;
using Ica.Core.Models;
using Ica.Hosting;

namespace Ica.Valuation;

/// <summary>Asks the solver service for the efficient allocation of a world that is lists of bids.</summary>
internal sealed class ListOptima(ServiceHost host) : IDisposable
{
    private readonly Tier solver = new("solver", host.Settings.SolverAddress, host);

    /// <summary>The caller must hold no worker, since a solver in the same process needs one.</summary>
    public async Task<Award[]> FindAsync(ListWorld world, bool withPayments, CancellationToken cancel)
    {
        var request = new V1.SolveRequest
        {
            Catalogue = world.Catalogue.ToMessage(),
            Bidders = { world.Lists.Select(bidder => ToMessage(bidder, world.Catalogue)) },
            Problems = { new V1.Problem { PaymentRule = withPayments ? V1.PaymentRule.Vcg : default } },
        };

        var response = await SolveAsync(request, cancel);
        return [.. response.Solutions[0].Awards.Select(award => award.ToCore())];
    }

    public void Dispose() => solver.Dispose();

    private static V1.ModelledBidder ToMessage(ListBidder bidder, Catalogue catalogue) =>
        new()
        {
            Model = new XorBids(bidder.Bids).ToMessage(),
            Limits = { bidder.Limits.Select(limit => limit.ToMessage(catalogue)) },
        };

    private async Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel)
    {
        try
        {
            return await solver.CallAsync(
                (channel, options) => new V1.SolverService.SolverServiceClient(channel).SolveAsync(request, options),
                cancel
            );
        }
        catch (TierDownException error) when (IsAbsent(error))
        {
            const string Reason = "this domain's optimum needs a solver: give the valuation service Ica__SolverAddress";
            throw Errors.Of(StatusCode.FailedPrecondition, Reason);
        }

        static bool IsAbsent(TierDownException error) =>
            error.InnerException is RpcException { StatusCode: StatusCode.Unimplemented };
    }
}
