using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using Grpc.Net.Client.Balancer;

namespace Ica.Hosting;

/// <summary>
/// Resolves a name on a timer. The stock resolver waits at least 15 s between look-ups, which is longer than a replica
/// drains.
/// </summary>
internal sealed class RefreshedDns(TimeSpan interval) : ResolverFactory
{
    public override string Name => "dns";

    public override Resolver Create(ResolverOptions options)
    {
        // The address is "dns:///name:port", so its path is "/name:port".
        var target = new Uri($"http:/{options.Address.AbsolutePath}");
        return new PollingResolver(target, interval);
    }

    private sealed class PollingResolver(Uri target, TimeSpan interval) : Resolver
    {
        private readonly PeriodicTimer timer = new(interval);
        private string[] knownAddresses = [];

        public override void Start(Action<ResolverResult> listener) => _ = PollAsync(listener);

        protected override void Dispose(bool disposing)
        {
            timer.Dispose();
            base.Dispose(disposing);
        }

        private async Task PollAsync(Action<ResolverResult> listener)
        {
            do
            {
                await RefreshAsync(listener);
            } while (await timer.WaitForNextTickAsync());
        }

        private async Task RefreshAsync(Action<ResolverResult> listener)
        {
            try
            {
                var addresses = await LookUpAsync();
                if (addresses.SequenceEqual(knownAddresses))
                    return;

                knownAddresses = addresses;
                var replicas = Array.ConvertAll(addresses, address => new BalancerAddress(address, target.Port));
                listener(ResolverResult.ForResult(replicas));
            }
            catch (SocketException error)
            {
                // Replicas that were found before may still answer.
                if (knownAddresses.Length > 0)
                    return;

                var status = new Status(StatusCode.Unavailable, $"{target.Host}: {error.Message}");
                listener(ResolverResult.ForFailure(status));
            }
        }

        private async Task<string[]> LookUpAsync()
        {
            var addresses = await Dns.GetHostAddressesAsync(target.IdnHost);
            return [.. addresses.Select(address => address.ToString()).Distinct().Order()];
        }
    }
}
