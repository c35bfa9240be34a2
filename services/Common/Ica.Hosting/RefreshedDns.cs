using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using Grpc.Net.Client.Balancer;

namespace Ica.Hosting;

/// <summary>Resolves a name on a timer. The stock resolver waits at least 15 s between look-ups, which is longer than a replica drains.</summary>
internal sealed class RefreshedDns(TimeSpan interval) : ResolverFactory
{
    public override string Name => "dns";

    public override Resolver Create(ResolverOptions options) =>
        new Polling(new($"http:/{options.Address.AbsolutePath}"), interval);

    private sealed class Polling(Uri target, TimeSpan interval) : Resolver
    {
        private readonly PeriodicTimer timer = new(interval);

        public override void Start(Action<ResolverResult> listener) => _ = PollAsync(listener);

        protected override void Dispose(bool disposing)
        {
            timer.Dispose();
            base.Dispose(disposing);
        }

        private async Task PollAsync(Action<ResolverResult> listener)
        {
            string[] known = [];
            do
            {
                try
                {
                    string[] found =
                    [
                        .. (await Dns.GetHostAddressesAsync(target.IdnHost))
                            .Select(address => address.ToString())
                            .Distinct()
                            .Order(),
                    ];
                    if (!found.SequenceEqual(known))
                        listener(
                            ResolverResult.ForResult([
                                .. (known = found).Select(address => new BalancerAddress(address, target.Port)),
                            ])
                        );
                }
                catch (SocketException e)
                {
                    if (known.Length == 0)
                        listener(
                            ResolverResult.ForFailure(new Status(StatusCode.Unavailable, $"{target.Host}: {e.Message}"))
                        );
                }
            } while (await timer.WaitForNextTickAsync());
        }
    }
}
