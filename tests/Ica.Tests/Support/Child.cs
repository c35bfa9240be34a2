using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Grpc.Core;
using Grpc.Health.V1;
using Ica.Hosting;

namespace Ica.Tests.Support;

/// <summary>A process that a test started, and ends by its id.</summary>
internal sealed class Child : IDisposable
{
    private static int lastPort = 20_000 + Environment.ProcessId % 100 * 100;
    private readonly StringBuilder log = new();
    private readonly ProcessStartInfo start;
    private Process process;

    public Child(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> environment = null,
        string folder = null
    )
    {
        start = new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Repository.Root,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        Start();
    }

    public string Address =>
        $"http://{(start.Environment.TryGetValue("Ica__Host", out var host) ? host : "127.0.0.1")}:{start.Environment["Ica__Port"]}";

    public string Log
    {
        get
        {
            lock (log)
                return log.ToString();
        }
    }

    /// <summary>A loopback port below the range that the system hands out, so it stays free across a restart.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    /// <summary>Starts one of the built executables on a free port, with settings given as Name=value.</summary>
    public static Child Service(string executable, params string[] settings)
    {
        var environment = new Dictionary<string, string> { ["Ica__Port"] = FreePort().ToString() };
        foreach (var parts in settings.Select(setting => setting.Split('=', 2)))
            environment[parts[0].Contains('_') ? parts[0] : $"Ica__{parts[0]}"] = parts[1];
        return new(
            "dotnet",
            [
                Path.Combine(AppContext.BaseDirectory, $"{executable}.dll"),
                .. executable == "ica" ? ["serve"] : Array.Empty<string>(),
            ],
            environment
        );
    }

    /// <summary>Runs a program to its successful end, and gives what it printed.</summary>
    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        Assert.True(await child.ExitAsync() == 0, child.Log);
        return child.Log;
    }

    public void Start()
    {
        process?.Dispose();
        process = Process.Start(start);
        process.OutputDataReceived += Record;
        process.ErrorDataReceived += Record;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public async Task ReadyAsync(string address = null)
    {
        using var channel = Channels.Open(address ?? Address, null);
        await Verify.EventuallyAsync(async () =>
        {
            Assert.False(process.HasExited, Log);
            try
            {
                return (await new Grpc.Health.V1.Health.HealthClient(channel).CheckAsync(new())).Status
                    == HealthCheckResponse.Types.ServingStatus.Serving;
            }
            catch (RpcException)
            {
                return false;
            }
        });
    }

    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(6));
        return process.ExitCode;
    }

    public Task SignalAsync(string signal) => RunAsync("sh", "-c", $"kill -{signal} {process.Id}");

    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private void Record(object sender, DataReceivedEventArgs line)
    {
        lock (log)
            log.AppendLine(line.Data);
    }
}
