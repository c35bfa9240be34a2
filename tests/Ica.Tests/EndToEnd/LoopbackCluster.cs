using System.Text.RegularExpressions;
using Ica.Tests.Pages.Safety;

namespace Ica.Tests.EndToEnd;

/// <summary>
/// Runs the Dockerfile's entry points as processes, each with a name and a loopback address in place of a pod's.
/// ICA_PUBLISHED names the output of the Dockerfile's publish commands; without it the build's executables run.
/// </summary>
internal sealed class LoopbackCluster : IDisposable
{
    private const int PostgresPort = 5432;
    private const int PortalPort = 8080;

    private static readonly string[] Names = ["valuation", "trainer", "solver", "orchestrator", "postgres", "portal"];

    private readonly Scratch scratch = new();
    private readonly List<Child> services = [];
    private Hosts hosts;

    public static string Dockerfile => File.ReadAllText(Repository.File("Dockerfile"));

    public static string AddressOf(string name) => $"127.0.3.{1 + Array.IndexOf(Names, name)}";

    public static string FolderOf(string name)
    {
        var published = Environment.GetEnvironmentVariable("ICA_PUBLISHED");
        return published is null ? AppContext.BaseDirectory : Path.Combine(published, name);
    }

    public static Task<Postgres> StartPostgresAsync() => Postgres.StartAsync(AddressOf("postgres"), PostgresPort);

    /// <summary>Stands in for a file in a mounted volume.</summary>
    public string MountedFile(string name) => scratch[name];

    /// <summary>One certificate serves every name, and is its own authority.</summary>
    public void MountCertificate()
    {
        var certificate = SelfSignedCertificate.Write(scratch, Names);
        File.Copy(certificate.File, MountedFile("ca.crt"));
    }

    /// <summary>Starts a service, and changes the given environment to the one that it runs in.</summary>
    public Child Start(string name, Dictionary<string, string> environment)
    {
        Assert.Equal("0.0.0.0", environment["Ica__Host"]);
        environment["Ica__Host"] = AddressOf(name);
        AddClusterNames(environment);

        var service = new Child("dotnet", [EntryPointOf(name)], environment, FolderOf(name));
        services.Add(service);
        return service;
    }

    public async Task RunAuctionAsync(string scheme, string key)
    {
        // The client checks the certificate against the name, so it too runs with the cluster's names.
        var environment = new Dictionary<string, string>();
        AddClusterNames(environment);
        if (scheme == "https")
            environment["ICA_TLS_AUTHORITY"] = MountedFile("ca.crt");

        const string Auction = "run --domain gsvm --seed 1 --queries 5 --initial-queries 4 --epochs 5 --engine torch";
        var command = $"ica.dll {Auction} --server {scheme}://orchestrator:5000 --key {key}";
        using var run = new Child("dotnet", command.Split(' '), environment, FolderOf("cli"));
        var exitCode = await run.ExitAsync();

        var allLogs = run.Log + string.Concat(services.Select(service => service.Log));
        Assert.True(exitCode == 0, allLogs);
    }

    /// <summary>The portal takes a key only once the orchestrator has.</summary>
    public async Task SignInToPortalAsync(string scheme, string key)
    {
        var authority = scheme == "https" ? MountedFile("ca.crt") : null;
        using var visitor = new PlainVisitor($"{scheme}://{AddressOf("portal")}:{PortalPort}", authority)
        {
            Host = "portal",
        };

        await visitor.SignInAsync(key);

        var sales = await visitor.GetAsync("/auctions");
        sales.EnsureSuccessStatusCode();
    }

    public void Dispose()
    {
        services.ForEach(service => service.Dispose());
        scratch.Dispose();
    }

    private static string EntryPointOf(string name)
    {
        var stage = Regex.Match(Dockerfile, $"""AS {name}\n.*\nENTRYPOINT \["dotnet", "(?<assembly>.*)"\]""");
        return stage.Groups["assembly"].Value;
    }

    private void AddClusterNames(Dictionary<string, string> environment)
    {
        hosts ??= WriteHosts();
        foreach (var (variable, value) in hosts.Variables)
            environment[variable] = value;
    }

    private Hosts WriteHosts()
    {
        var written = new Hosts(scratch);
        foreach (var name in Names)
            written.Add(name, AddressOf(name));

        return written;
    }
}
