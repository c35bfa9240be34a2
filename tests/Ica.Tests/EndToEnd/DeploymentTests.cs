using System.Text.Json;
using System.Text.RegularExpressions;
using Grpc.Health.V1;
using Ica.Cli;
using Ica.Hosting;
using k8s;
using k8s.Models;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Ica.Tests.EndToEnd;

/// <summary>
/// Starts the services with the settings, ports and probes of the manifests and the compose file. Each gets a loopback address in place
/// of a pod's. ICA_PUBLISHED names the output of the Dockerfile's publish commands; without it the build's executables run.
/// </summary>
public sealed class DeploymentTests : IDisposable
{
    private static readonly string[] Names = ["valuation", "trainer", "solver", "orchestrator", "postgres"];

    private static readonly Dictionary<string, string> Secrets = new()
    {
        ["service-key"] = "service-key-for-tests",
        ["auctioneer-key"] = "auctioneer-key-for-tests",
        ["database"] = "Host=postgres;Database=ica;Username=ica;Password=unused",
    };

    private readonly Scratch scratch = new();
    private readonly List<Child> children = [];

    [SkippableTheory]
    [InlineData("trial")]
    [InlineData("production")]
    public async Task An_overlay_is_valid_and_its_settings_run_an_auction(string overlay)
    {
        var objects = await RenderAsync($"overlays/{overlay}");
        Assert.Equal(
            (2, 4, 0),
            (
                objects.OfType<V2HorizontalPodAutoscaler>().Count(),
                objects.OfType<V1PodDisruptionBudget>().Count(),
                objects.OfType<V1Secret>().Count()
            )
        );
        File.Copy(Certificates.Write(scratch, Names).Certificate, scratch["ca.crt"]);
        await using var postgres = await Postgres.StartAsync(AddressOf("postgres"), 5432);
        var pods = objects
            .OfType<V1Deployment>()
            .ToDictionary(deployment => deployment.Name(), deployment => deployment.Spec.Template.Spec);
        var started = pods.ToDictionary(
            pod => pod.Key,
            pod =>
                Start(
                    pod.Key,
                    pod.Value.Containers[0]
                        .Env.ToDictionary(
                            variable => variable.Name,
                            variable =>
                                variable.Value is null ? Secrets[variable.ValueFrom.SecretKeyRef.Key]
                                : pod
                                    .Value.Containers[0]
                                    .VolumeMounts.Any(mount =>
                                        variable.Value.StartsWith($"{mount.MountPath}/", StringComparison.Ordinal)
                                    )
                                    ? scratch[Path.GetFileName(variable.Value)]
                                : variable.Value
                        )
                )
        );

        using var http = new HttpClient();
        foreach (var (name, pod) in pods)
        {
            var container = pod.Containers.Single();
            Assert.Equal(
                (true, true),
                (pod.SecurityContext.RunAsNonRoot, container.SecurityContext.ReadOnlyRootFilesystem)
            );
            await started[name].ReadyAsync($"http://{AddressOf(name)}:{container.ReadinessProbe.Grpc.Port}");
            using var probe = Channels.Open($"http://{AddressOf(name)}:{container.LivenessProbe.Grpc.Port}", null);
            Assert.Equal(
                HealthCheckResponse.Types.ServingStatus.Serving,
                (
                    await new Grpc.Health.V1.Health.HealthClient(probe).CheckAsync(
                        new() { Service = container.LivenessProbe.Grpc.Service }
                    )
                ).Status
            );
            (
                await http.GetAsync(
                    $"http://{AddressOf(name)}:{container.Ports.Single(port => port.Name == "metrics").ContainerPort}/metrics"
                )
            ).EnsureSuccessStatusCode();
            Assert.All(objects.OfType<V1Service>().Single(service => service.Name() == name).Spec.Ports, port =>
                Assert.Contains(container.Ports, open =>
                    open.Name == port.TargetPort.Value && open.ContainerPort == port.Port
                )
            );
        }

        // The client checks the certificate against the name, so it too runs with the cluster's names.
        await RunAuctionAsync(overlay == "trial" ? "http" : "https", Secrets["auctioneer-key"]);
    }

    [SkippableFact]
    public async Task The_load_test_job_is_valid_and_its_command_parses()
    {
        var job = Assert.IsType<V1Job>(Assert.Single(await RenderAsync("loadtest")));
        Assert.Empty(
            CommandLine
                .Build(new(TextReader.Null, TextWriter.Null, TextWriter.Null, false))
                .Parse([.. job.Spec.Template.Spec.Containers[0].Args])
                .Errors
        );
    }

    [SkippableFact]
    public async Task The_compose_files_settings_and_health_checks_run_an_auction()
    {
        var text = Regex.Replace(
            File.ReadAllText(Repository.File("docker-compose.yml")),
            @"\$\{(\w+)[^}]*\}",
            "$1-for-the-tests"
        );
        var json = new SerializerBuilder()
            .JsonCompatible()
            .Build()
            .Serialize(new Deserializer().Deserialize(new MergingParser(new Parser(new StringReader(text)))));
        var services = JsonSerializer
            .Deserialize<Compose>(json, JsonSerializerOptions.Web)
            .Services.Where(service => service.Key != "postgres")
            .ToArray();
        await using var postgres = await Postgres.StartAsync(AddressOf("postgres"), 5432);
        foreach (var child in services.Select(service => Start(service.Key, service.Value.Environment)).ToArray())
            await child.ReadyAsync();
        foreach (var (name, service) in services)
        {
            Assert.Contains($"FROM runtime AS {name}\n", File.ReadAllText(Repository.File("Dockerfile")));
            using var check = new Child(
                service.Healthcheck.Test[1],
                service.Healthcheck.Test[2..],
                service.Environment,
                FolderOf(name)
            );
            Assert.Equal(0, await check.ExitAsync());
        }

        await RunAuctionAsync("http", "ICA_KEY-for-the-tests");
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        scratch.Dispose();
    }

    private static string AddressOf(string name) => $"127.0.3.{1 + Array.IndexOf(Names, name)}";

    private static string FolderOf(string name) =>
        Environment.GetEnvironmentVariable("ICA_PUBLISHED") is { } published
            ? Path.Combine(published, name)
            : AppContext.BaseDirectory;

    /// <summary>Strict parsing fails on a key that the Kubernetes types do not have.</summary>
    private static async Task<List<object>> RenderAsync(string folder) =>
        KubernetesYaml.LoadAllFromString(
            await Child.RunAsync(Repository.Tool("kubectl"), "kustomize", $"k8s/{folder}"),
            strict: true
        );

    private Dictionary<string, string> WithNames(Dictionary<string, string> environment)
    {
        var hosts = File.Exists(scratch["hosts"])
            ? new Hosts(scratch)
            : Names.Aggregate(new Hosts(scratch), (known, name) => known.Add(name, AddressOf(name)));
        foreach (var variable in hosts.Variables.Select(text => text.Split('=')))
            environment[variable[0]] = variable[1];
        return environment;
    }

    private Child Start(string name, Dictionary<string, string> environment)
    {
        Assert.Equal("0.0.0.0", environment["Ica__Host"]);
        environment["Ica__Host"] = AddressOf(name);
        var entryPoint = Regex
            .Match(
                File.ReadAllText(Repository.File("Dockerfile")),
                $"""AS {name}\n.*\nENTRYPOINT \["dotnet", "(.*)"\]"""
            )
            .Groups[1]
            .Value;
        children.Add(new("dotnet", [entryPoint], WithNames(environment), FolderOf(name)));
        return children[^1];
    }

    private async Task RunAuctionAsync(string scheme, string key)
    {
        var environment = WithNames(scheme == "https" ? new() { ["ICA_TLS_AUTHORITY"] = scratch["ca.crt"] } : []);
        var command =
            $"ica.dll run --domain gsvm --seed 1 --queries 5 --initial-queries 4 --epochs 5 --engine torch --server {scheme}://orchestrator:5000 --key {key}";
        using var run = new Child("dotnet", command.Split(' '), environment, FolderOf("cli"));
        Assert.True(await run.ExitAsync() == 0, run.Log + string.Concat(children.Select(child => child.Log)));
    }

    private sealed class Compose
    {
        public Dictionary<string, ComposeService> Services { get; set; }
    }

    private sealed class ComposeService
    {
        public Dictionary<string, string> Environment { get; set; }

        public ComposeCheck Healthcheck { get; set; }
    }

    private sealed class ComposeCheck
    {
        public string[] Test { get; set; }
    }
}
