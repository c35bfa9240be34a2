using System.Net;
using System.Net.Sockets;
using Ica.Hosting;
using Ica.Portal;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Cli.Demo;

/// <summary>All services, the portal and the demo's pages, on loopback and with data that ends with them.</summary>
internal sealed class DemoServer(ServiceHost host, DirectoryInfo scratch) : IAsyncDisposable
{
    public string Link => $"{host.PagesAddress}/demo";

    /// <param name="httpPort">0 takes a free one.</param>
    public static async Task<DemoServer> StartAsync(int httpPort)
    {
        var scratch = Directory.CreateTempSubdirectory("ica-demo-");
        var settings = new Settings
        {
            Port = 0,
            HttpPort = httpPort == 0 ? FreePort() : httpPort,
            Database = Path.Combine(scratch.FullName, "ica.db"),
            LogLevel = Failure.WantsStackTraces ? LogLevel.Error : LogLevel.None,
        };

        try
        {
            IServiceModule[] modules = [.. Connection.AllServices(), new PortalModule(), new DemoPages()];
            return new DemoServer(await ServiceHost.StartAsync(settings, modules), scratch);
        }
        catch
        {
            scratch.Delete(recursive: true);
            throw;
        }
    }

    public Task WaitForShutdownAsync(CancellationToken cancel) => host.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        await host.DisposeAsync();
        scratch.Delete(recursive: true);
    }

    /// <summary>The portal tells its requests by their port, so it must know the number before it starts.</summary>
    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, port: 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Adds this assembly's pages and assets to the portal's.</summary>
    private sealed class DemoPages : IServiceModule
    {
        public bool ServesCalls => false;

        public void Register(IServiceCollection services, Settings settings) =>
            services.AddRazorPages().AddApplicationPart(typeof(DemoPages).Assembly);

        public void Map(IEndpointRouteBuilder routes) { }
    }
}
