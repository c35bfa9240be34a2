using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Grpc.Core;
using Ica.Hosting;
using HealthClient = Grpc.Health.V1.Health.HealthClient;
using ServingStatus = Grpc.Health.V1.HealthCheckResponse.Types.ServingStatus;

namespace Ica.Tests.Support;

/// <summary>A process that a test started, and ends by its id.</summary>
internal sealed class Child : IDisposable
{
    // Test runs on one machine take their ports from different blocks, chosen by process id.
    private const int FirstPort = 20_000;
    private const int PortBlocks = 100;
    private const int PortsPerBlock = 100;

    private static readonly TimeSpan LongestRun = TimeSpan.FromMinutes(6);
    private static int lastPort = FirstPort + Environment.ProcessId % PortBlocks * PortsPerBlock;

    private readonly StringBuilder log = new();
    private readonly ProcessStartInfo startInfo;
    private Process process;

    public Child(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> environment = null,
        string folder = null
    )
    {
        startInfo = new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Repository.Root,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            startInfo.Environment[name] = value;

        Start();
    }

    public string Address
    {
        get
        {
            var host = startInfo.Environment.TryGetValue("Ica__Host", out var given) ? given : "127.0.0.1";
            var port = startInfo.Environment["Ica__Port"];
            var scheme = Certificate is null ? "http" : "https";
            return $"{scheme}://{host}:{port}";
        }
    }

    /// <summary>The service's self-signed certificate, if it uses TLS.</summary>
    private string Certificate => startInfo.Environment.TryGetValue("Ica__TlsCertificate", out var file) ? file : null;

    /// <summary>What the process has printed so far, on both streams.</summary>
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
            var port = Interlocked.Increment(ref lastPort);
            if (IsFree(port))
                return port;
        }
    }

    /// <summary>The path of one of the built executables.</summary>
    public static string Built(string executable) => Path.Combine(AppContext.BaseDirectory, $"{executable}.dll");

    /// <summary>
    /// Starts one of the built executables on a free port, with settings given as Name=value.
    /// A name with an underscore is not a setting, but an environment variable.
    /// </summary>
    public static Child Service(string executable, params string[] settings)
    {
        var environment = new Dictionary<string, string> { ["Ica__Port"] = FreePort().ToString() };
        foreach (var setting in settings)
        {
            var nameAndValue = setting.Split('=', 2);
            var name = nameAndValue[0];
            var variable = name.Contains('_') ? name : $"Ica__{name}";
            environment[variable] = nameAndValue[1];
        }

        string[] subcommand = executable == "ica" ? ["serve"] : [];
        return new Child("dotnet", [Built(executable), .. subcommand], environment);
    }

    /// <summary>Runs a program to its successful end, and gives what it printed.</summary>
    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        await child.SucceedsAsync();
        return child.Log;
    }

    /// <summary>Starts the process, or starts it again with the same arguments.</summary>
    public void Start()
    {
        process?.Dispose();
        process = Process.Start(startInfo);

        process.OutputDataReceived += AppendToLog;
        process.ErrorDataReceived += AppendToLog;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>Waits until the service passes its health check.</summary>
    public async Task ReadyAsync(string address = null)
    {
        using var channel = Channels.Open(address ?? Address, null, Certificate);
        var health = new HealthClient(channel);
        await Verify.EventuallyAsync(() => IsServingAsync(health));
    }

    /// <summary>Waits for the end, and gives the exit code.</summary>
    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(LongestRun);
        return process.ExitCode;
    }

    public async Task SucceedsAsync()
    {
        var exitCode = await ExitAsync();
        Assert.True(exitCode == 0, Log);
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

    private static bool IsFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private async Task<bool> IsServingAsync(HealthClient health)
    {
        Assert.False(process.HasExited, Log);
        try
        {
            var reply = await health.CheckAsync(new());
            return reply.Status == ServingStatus.Serving;
        }
        catch (RpcException)
        {
            return false;
        }
    }

    private void AppendToLog(object sender, DataReceivedEventArgs line)
    {
        lock (log)
            log.AppendLine(line.Data);
    }
}
