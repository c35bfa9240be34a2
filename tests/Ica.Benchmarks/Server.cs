using System.Diagnostics;

namespace Ica.Benchmarks;

/// <summary>`ica serve` as a child process on a free loopback port, pinned to some cores (Linux).</summary>
internal sealed class Server(Process process, DirectoryInfo data, string address) : IDisposable
{
    public string Address => address;

    public static async Task<Server> StartAsync(string cores, string[] arguments)
    {
        var data = Directory.CreateTempSubdirectory("ica-bench-");
        var start = new ProcessStartInfo(
            "taskset",
            [
                "-c",
                cores,
                Path.Combine(AppContext.BaseDirectory, "ica"),
                "serve",
                "--port",
                "0",
                "--data",
                data.FullName,
                .. arguments,
            ]
        )
        {
            RedirectStandardOutput = true,
        };
        start.Environment["Ica__LogLevel"] = "Warning";
        var process = Process.Start(start)!;
        return new(process, data, (await process.StandardOutput.ReadLineAsync())!.Split(' ')[^1]);
    }

    public (long Now, long Peak) Memory()
    {
        process.Refresh();
        return (process.WorkingSet64, process.PeakWorkingSet64);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        data.Delete(recursive: true);
    }
}
