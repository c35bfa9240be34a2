using Ica.Cli;
using Ica.Hosting;
using k8s;
using k8s.Models;
using HealthClient = Grpc.Health.V1.Health.HealthClient;
using ServingStatus = Grpc.Health.V1.HealthCheckResponse.Types.ServingStatus;

namespace Ica.Tests.EndToEnd;

/// <summary>
/// Starts the services with the settings, ports and probes of the manifests and the compose file.
/// The tests use the same addresses, so they stay in one class, which runs them one at a time.
/// </summary>
public sealed class DeploymentTests : IDisposable
{
    private static readonly Dictionary<string, string> Secrets = new()
    {
        ["service-key"] = "service-key-for-tests",
        ["auctioneer-key"] = "auctioneer-key-for-tests",
        ["portal-key"] = "portal-key-for-tests",
        ["signing-key"] = Ica.Contracts.Signatures.PrivateKey.Draw(),
        ["database"] = "Host=postgres;Database=ica;Username=ica;Password=unused",
    };

    private readonly LoopbackCluster cluster = new();

    [SkippableTheory]
    [InlineData("trial")]
    [InlineData("production")]
    public async Task An_overlay_is_valid_and_keeps_its_pods_unprivileged(string overlay)
    {
        var objects = await RenderAsync($"overlays/{overlay}");

        Assert.Equal(2, objects.OfType<V2HorizontalPodAutoscaler>().Count());
        Assert.Equal(5, objects.OfType<V1PodDisruptionBudget>().Count());
        Assert.Empty(objects.OfType<V1Secret>());
        foreach (var deployment in objects.OfType<V1Deployment>())
        {
            var container = ContainerOf(deployment);
            var service = objects.OfType<V1Service>().Single(service => service.Name() == deployment.Name());
            Assert.True(deployment.Spec.Template.Spec.SecurityContext.RunAsNonRoot);
            Assert.True(container.SecurityContext.ReadOnlyRootFilesystem);
            Assert.All(service.Spec.Ports, port => AssertOpens(container, port));
        }
    }

    [SkippableTheory]
    [InlineData("trial")]
    [InlineData("production")]
    public async Task The_portal_holds_no_secret_but_its_own_which_no_other_service_needs(string overlay)
    {
        var objects = await RenderAsync($"overlays/{overlay}");

        var secrets = objects.OfType<V1Deployment>().ToDictionary(deployment => deployment.Name(), SecretsOf);

        Assert.True(secrets.Remove("portal", out var portalSecrets));
        Assert.Equal(["portal-key"], portalSecrets);
        Assert.All(secrets.Values, others => Assert.DoesNotContain("portal-key", others));
    }

    [SkippableTheory]
    [InlineData("trial", "http")]
    [InlineData("production", "https")]
    public async Task An_overlays_settings_and_probes_run_an_auction(string overlay, string scheme)
    {
        var objects = await RenderAsync($"overlays/{overlay}");
        var containers = objects.OfType<V1Deployment>().ToDictionary(deployment => deployment.Name(), ContainerOf);
        cluster.MountCertificate();
        await using var postgres = await LoopbackCluster.StartPostgresAsync();

        var processes = new Dictionary<string, Child>();
        foreach (var (name, container) in containers)
            processes[name] = cluster.Start(name, EnvironmentOf(container));

        foreach (var (name, container) in containers)
            await AssertAnswersProbesAsync(processes[name], LoopbackCluster.AddressOf(name), container);

        await cluster.RunAuctionAsync(scheme, Secrets["auctioneer-key"]);
        await cluster.SignInToPortalAsync(scheme, Secrets["auctioneer-key"]);
    }

    [SkippableFact]
    public async Task The_load_test_job_is_valid_and_its_command_parses()
    {
        var objects = await RenderAsync("loadtest");
        var job = Assert.IsType<V1Job>(Assert.Single(objects));
        var arguments = job.Spec.Template.Spec.Containers[0].Args;
        var terminal = new Terminal(TextReader.Null, TextWriter.Null, TextWriter.Null, interactive: false);

        var parsed = CommandLine.Build(terminal).Parse([.. arguments]);

        Assert.Empty(parsed.Errors);
    }

    [SkippableFact]
    public async Task The_compose_files_settings_and_health_checks_run_an_auction()
    {
        var services = ComposeFile.Read().Services;
        services.Remove("postgres");
        services["portal"].Environment["Ica__PortalKey"] = Secrets["portal-key"];
        await using var postgres = await LoopbackCluster.StartPostgresAsync();

        var processes = services.Select(service => cluster.Start(service.Key, service.Value.Environment)).ToArray();
        foreach (var process in processes)
            await process.ReadyAsync();

        foreach (var (name, service) in services)
        {
            Assert.Contains($"FROM runtime AS {name}\n", LoopbackCluster.Dockerfile);
            await AssertPassesHealthCheckAsync(name, service);
        }

        await cluster.RunAuctionAsync("http", ComposeFile.ValueOf("ICA_KEY"));
        await cluster.SignInToPortalAsync("http", ComposeFile.ValueOf("ICA_KEY"));
    }

    public void Dispose() => cluster.Dispose();

    /// <summary>Strict parsing fails on a key that the Kubernetes types do not have.</summary>
    private static async Task<List<object>> RenderAsync(string folder)
    {
        var yaml = await Child.RunAsync(Repository.Tool("kubectl"), "kustomize", $"k8s/{folder}");
        return KubernetesYaml.LoadAllFromString(yaml, strict: true);
    }

    private static V1Container ContainerOf(V1Deployment deployment) =>
        deployment.Spec.Template.Spec.Containers.Single();

    private static string[] SecretsOf(V1Deployment deployment) =>
        [.. ContainerOf(deployment).Env.Select(variable => variable.ValueFrom?.SecretKeyRef.Key).OfType<string>()];

    private static void AssertOpens(V1Container container, V1ServicePort port) =>
        Assert.Contains(container.Ports, open => open.Name == port.TargetPort.Value && open.ContainerPort == port.Port);

    private static async Task AssertAnswersProbesAsync(Child process, string host, V1Container container)
    {
        var readiness = container.ReadinessProbe.Grpc;
        await process.ReadyAsync($"http://{host}:{readiness.Port}");

        var liveness = container.LivenessProbe.Grpc;
        using var channel = Channels.Open($"http://{host}:{liveness.Port}", null);
        var health = await new HealthClient(channel).CheckAsync(new() { Service = liveness.Service });
        Assert.Equal(ServingStatus.Serving, health.Status);

        var metricsPort = container.Ports.Single(port => port.Name == "metrics").ContainerPort;
        using var http = new HttpClient();
        var metrics = await http.GetAsync($"http://{host}:{metricsPort}/metrics");
        metrics.EnsureSuccessStatusCode();
    }

    private static async Task AssertPassesHealthCheckAsync(string name, ComposeFile.Service service)
    {
        var program = service.Healthcheck.Test[1];
        var arguments = service.Healthcheck.Test[2..];

        using var check = new Child(program, arguments, service.Environment, LoopbackCluster.FolderOf(name));
        await check.SucceedsAsync();
    }

    private Dictionary<string, string> EnvironmentOf(V1Container container) =>
        container.Env.ToDictionary(variable => variable.Name, variable => ValueOf(variable, container));

    private string ValueOf(V1EnvVar variable, V1Container container)
    {
        if (variable.Value is not { } value)
            return Secrets[variable.ValueFrom.SecretKeyRef.Key];

        var mountedFolders = container.VolumeMounts.Select(mount => $"{mount.MountPath}/");
        var isMountedFile = mountedFolders.Any(folder => value.StartsWith(folder, StringComparison.Ordinal));
        return isMountedFile ? cluster.MountedFile(Path.GetFileName(value)) : value;
    }
}
