using System.Net;
using Ica.Hosting;
using Ica.Portal;

namespace Ica.Cli.Commands;

internal sealed class ServeCommand : LeafCommand
{
    private const string PortalName = "portal";

    /// <summary>In the order of <see cref="Connection.AllServices"/>, and then the portal.</summary>
    private static readonly string[] ServiceNames = ["valuation", "trainer", "solver", "orchestrator", PortalName];

    private readonly Terminal terminal;
    private readonly Func<int?> port;
    private readonly Func<int?> httpPort;
    private readonly Func<string?> host;
    private readonly Func<string?> dataFolder;
    private readonly Func<string?> only;

    public ServeCommand(Terminal terminal)
        : base(
            "serve",
            "Serve the four services on one port. Other settings come from Ica__ variables.",
            "ica serve --port 5000 --data ica-data"
        )
    {
        this.terminal = terminal;
        port = Option<int?>("--port", "The gRPC port; 0 takes a free one. Default: 5000.", "P");
        httpPort = Option<int?>("--http-port", "Also serve the web pages and JSON on this port.", "P");
        host = Option<string>("--host", "The address to listen on. Default: 127.0.0.1.", "IP");
        dataFolder = Option<string>("--data", "The folder for the SQLite database. Default: ica-data.", "DIR");
        only = Option<string>("--only", "Serve just this one.", string.Join('|', ServiceNames));
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var settings = ReadSettings();
        var services = ChosenServices(settings);

        await using var server = await ServiceHost.StartAsync(settings, services);
        terminal.Line($"Serving {only() ?? "all four services"} on {server.Address}");
        if (services.OfType<PortalModule>().Any())
            terminal.Say($"The web pages are at {server.PagesAddress}");

        await server.WaitForShutdownAsync(cancel);
    }

    private IServiceModule[] ChosenServices(Settings settings)
    {
        var hasHttpPort = settings.HttpPort is not null;
        if (only() is not { } name)
            return hasHttpPort ? [.. Connection.AllServices(), new PortalModule()] : Connection.AllServices();

        if (name == PortalName)
        {
            Require.That(hasHttpPort, "--http-port", "is required with --only portal");
            return [new PortalModule { IsAlone = true }];
        }

        var index = Array.IndexOf(ServiceNames, name);
        Require.That(index >= 0, "--only", $"must be one of {string.Join(", ", ServiceNames)}");
        return [Connection.AllServices()[index]];
    }

    /// <summary>The options override the environment.</summary>
    private Settings ReadSettings()
    {
        var settings = Settings.Read([]);
        return settings with
        {
            Port = Require.InRange(port() ?? settings.Port, 0, IPEndPoint.MaxPort, "--port"),
            HttpPort = httpPort() ?? settings.HttpPort,
            Host = host() ?? settings.Host,
            Database = dataFolder() is { } folder ? Path.Combine(folder, "ica.db") : settings.Database,
        };
    }
}
