using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Ica.Cli;

namespace Ica.Benchmarks;

/// <summary>`ica serve` as a child process on a free loopback port, pinned to some cores (Linux).</summary>
internal sealed class Server(Process process, DirectoryInfo data, string address) : IDisposable
{
    private const long BytesPerMegabyte = 1024 * 1024;

    public string Address => address;

    /// <summary>Empty unless it is a portal.</summary>
    public string PagesAddress { get; private set; } = "";

    /// <summary>Starts all four services.</summary>
    public static Task<Server> StartAsync(string cores) => StartAsync(cores, options: []);

    public static Task<Server> StartSolverAsync(string cores) => StartAsync(cores, options: ["--only", "solver"]);

    public static async Task<Server> StartPortalAsync(string cores, Server orchestrator)
    {
        var port = FreePort();
        var portal = await StartAsync(cores, ["--only", "portal", "--http-port", $"{port}"], orchestrator.Address);
        portal.PagesAddress = $"http://127.0.0.1:{port}";
        return portal;
    }

    public Connection Connect() => Connection.To(address, null);

    public long ResidentMegabytes()
    {
        process.Refresh();
        return process.WorkingSet64 / BytesPerMegabyte;
    }

    public long PeakResidentMegabytes()
    {
        process.Refresh();
        return process.PeakWorkingSet64 / BytesPerMegabyte;
    }

    public double ProcessorSeconds()
    {
        process.Refresh();
        return process.TotalProcessorTime.TotalSeconds;
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        data.Delete(recursive: true);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, port: 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static async Task<Server> StartAsync(string cores, string[] options, string? orchestrator = null)
    {
        var data = Directory.CreateTempSubdirectory("ica-bench-");
        var ica = Path.Combine(AppContext.BaseDirectory, "ica");
        string[] serve = [ica, "serve", "--port", "0", "--data", data.FullName, .. options];

        var start = new ProcessStartInfo("taskset", ["--cpu-list", cores, .. serve]) { RedirectStandardOutput = true };
        start.Environment["Ica__LogLevel"] = "Warning";
        start.Environment["Ica__OrchestratorAddress"] = orchestrator;
        var process = Process.Start(start)!;

        // The server's first line ends with its address.
        var firstLine = await process.StandardOutput.ReadLineAsync();
        return new(process, data, firstLine!.Split(' ')[^1]);
    }
}
