using Ica.Hosting;

namespace Ica.Cli.Commands;

internal sealed class ServeCommand : LeafCommand
{
    private static readonly string[] Names = ["valuation", "trainer", "solver", "orchestrator"];

    public ServeCommand(Terminal terminal)
        : base(
            "serve",
            "Serve the four services on one port. Other settings come from Ica__ variables.",
            "ica serve --port 5000 --data ica-data"
        )
    {
        var port = Option<int?>("--port", "The gRPC port; 0 takes a free one. Default: 5000.", "P");
        var httpPort = Option<int?>("--http-port", "Also answer JSON over HTTP/1.1 on this port.", "P");
        var host = Option<string>("--host", "The address to listen on. Default: 127.0.0.1.", "IP");
        var data = Option<string>("--data", "The folder for the SQLite database. Default: ica-data.", "DIR");
        var only = Option<string>("--only", "Serve just this one.", string.Join('|', Names));
        Does(async cancel =>
        {
            Require.That(
                only() is null || Names.Contains(only()),
                "--only",
                $"must be one of {string.Join(", ", Names)}"
            );
            var settings = Settings.Read([]);
            settings = settings with
            {
                Port = Require.InRange(port() ?? settings.Port, 0, 65535, "--port"),
                HttpPort = httpPort() ?? settings.HttpPort,
                Host = host() ?? settings.Host,
                Database = data() is { } folder ? Path.Combine(folder, "ica.db") : settings.Database,
            };
            await using var server = await ServiceHost.StartAsync(
                settings,
                [.. Connection.AllServices().Where((_, k) => only() is null || Names[k] == only())]
            );
            terminal.Line($"Serving {only() ?? "all four services"} on {server.Address}");
            await server.WaitForShutdownAsync(cancel);
        });
    }
}
