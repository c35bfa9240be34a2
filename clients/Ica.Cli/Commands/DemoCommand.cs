using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using Ica.Cli.Demo;

namespace Ica.Cli.Commands;

internal sealed class DemoCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<int?> httpPort;
    private readonly Func<bool> noBrowser;

    public DemoCommand(Terminal terminal)
        : base("demo", "Bid for wind-farm sites in your browser, against simulated rivals.", "ica demo")
    {
        this.terminal = terminal;
        httpPort = Option<int?>("--http-port", "The port of the pages. Default: a free one.", "P");
        noBrowser = Option<bool>("--no-browser", "Print the link, and do not open it.");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var port = Require.InRange(httpPort() ?? 0, 0, IPEndPoint.MaxPort, "--http-port");
        await using var server = await DemoServer.StartAsync(port);

        terminal.Line($"The demo is at {server.Link}");
        terminal.Say("Press Ctrl+C to end it. Nothing is kept.");
        if (!noBrowser())
            OpenInBrowser(server.Link);

        await server.WaitForShutdownAsync(cancel);
    }

    private void OpenInBrowser(string link)
    {
        try
        {
            using var browser = Process.Start(new ProcessStartInfo(link) { UseShellExecute = true });
        }
        catch (Win32Exception)
        {
            terminal.Say("No browser could be started, so open the link yourself.");
        }
    }
}
