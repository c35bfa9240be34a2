using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Ica.Cli;
using Ica.Hosting;
using Ica.Tests.Requests;

namespace Ica.Tests.Orchestrator;

public class AccessTests
{
    private const string ServiceKey = "service-key-for-tests";
    private const string AuctioneerKey = "auctioneer-key-for-tests";
    private const string ObserverKey = "observer-key-for-tests";

    private static readonly Dictionary<string, string> RoleOfService = new()
    {
        ["AuctionService"] = "auctioneer",
        ["ExperimentService"] = "auctioneer",
        ["BidderService"] = "bidder",
        ["SolverService"] = "service",
        ["TrainerService"] = "service",
        ["ValuationService"] = "service",
    };

    /// <summary>From the descriptors, so that a new call or service is tried too.</summary>
    private static readonly ServiceDescriptor[] Services = FindServices();

    [Fact]
    public void Every_service_has_a_role() =>
        Assert.Equal(RoleOfService.Keys.Order(), Services.Select(service => service.Name).Order());

    [Fact]
    public async Task Every_call_admits_only_its_own_role()
    {
        await using var server = await TestServer.StartAsync(WithKeys);
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        var revokedToken = sale.Tokens[0];
        var freshToken = await LiveSale.ReissueTokenAsync(server.Client, sale.Id, "rival-0");

        await AssertAdmittedOnlyAsAsync(role: null, server, token: null);
        await AssertAdmittedOnlyAsAsync(role: null, server, "ica_guess");
        await AssertAdmittedOnlyAsAsync(role: null, server, revokedToken);
        await AssertAdmittedOnlyAsAsync("bidder", server, freshToken);
        await AssertAdmittedOnlyAsAsync("auctioneer", server, AuctioneerKey);
        await AssertAdmittedOnlyAsAsync("service", server, ServiceKey);
        await AssertAdmittedOnlyAsAsync("observer", server, ObserverKey);
    }

    [Fact]
    public async Task Each_caller_has_its_own_rate_limit()
    {
        const int CallsInBurst = 60;
        await using var server = await TestServer.StartAsync(settings => settings with { CallsPerSecond = 2 });
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        var hasty = sale.Bidders[0].Bidder;
        var calm = sale.Bidders[1].Bidder;

        var burst = Enumerable.Range(0, CallsInBurst).Select(_ => hasty.GetViewAsync(new()).ResponseAsync);
        var refusal = await Verify.FailsAsync(StatusCode.ResourceExhausted, () => Task.WhenAll(burst));
        var reply = await calm.GetViewAsync(new());

        Assert.NotNull(Errors.RetryHint(refusal));
        Assert.Equal("rival-1", reply.View.Bidder);
    }

    [Fact]
    public async Task A_server_without_authentication_stays_on_loopback()
    {
        var exposed = new Settings { Host = "0.0.0.0", Port = 0 };

        var refusal = await Assert.ThrowsAsync<InputException>(() => ServiceHost.StartAsync(exposed, []));

        Assert.Contains("Ica__AllowUnauthenticated", refusal.Message);
    }

    [Fact]
    public async Task Tls_covers_the_grpc_port()
    {
        using var scratch = new Scratch();
        var certificate = SelfSignedCertificate.Write(scratch, "localhost");

        await using var server = await StartWithTlsAsync(certificate, Child.FreePort());
        await using var distrustful = Connection.To(server.Address, AuctioneerKey);

        Assert.StartsWith("https://", server.Address);
        Assert.NotEmpty(await server.RunAsync(TestServer.Quick()));
        await Assert.ThrowsAsync<RpcException>(async () => await distrustful.Auctions.ListAuctionsAsync(new()));
    }

    [Fact]
    public async Task Json_over_https_goes_through_the_same_gate()
    {
        using var scratch = new Scratch();
        var certificate = SelfSignedCertificate.Write(scratch, "localhost");
        var httpPort = Child.FreePort();
        await using var server = await StartWithTlsAsync(certificate, httpPort);
        using var http = ClientThatTrusts(certificate, httpPort);

        var listedAnonymously = await http.GetAsync("/v1/auctions");

        http.DefaultRequestHeaders.Authorization = new("Bearer", AuctioneerKey);
        var created = await CreateByJsonAsync(http, bidder: "Zoë");

        http.DefaultRequestHeaders.Authorization = new("Bearer", created.Tokens[0].Token);
        var viewJson = await http.GetStringAsync("/v1/bidder/view");
        var listedByBidder = await http.GetAsync("/v1/auctions");

        Assert.Equal(HttpStatusCode.Unauthorized, listedAnonymously.StatusCode);
        Assert.Equal("Zoë", V1.GetViewResponse.Parser.ParseJson(viewJson).View.Bidder);
        Assert.Equal(HttpStatusCode.Forbidden, listedByBidder.StatusCode);
    }

    private static Settings WithKeys(Settings settings) =>
        settings with
        {
            ServiceKey = ServiceKey,
            AuctioneerKey = AuctioneerKey,
            ObserverKey = ObserverKey,
        };

    private static ServiceDescriptor[] FindServices()
    {
        var generatedTypes = typeof(V1.Bundle).Assembly.GetTypes();
        var descriptors = generatedTypes.Select(type => type.GetProperty("Descriptor")?.GetValue(null));
        return [.. descriptors.OfType<ServiceDescriptor>()];
    }

    /// <param name="role">Null if the server should not know the token.</param>
    private static async Task AssertAdmittedOnlyAsAsync(string role, TestServer server, string token)
    {
        using var channel = Channels.Open(server.Address, token);
        foreach (var method in Services.SelectMany(service => service.Methods))
        {
            var status = await SendEmptyRequestAsync(channel, method);
            var expected = ExpectedStatuses(role, method);
            Assert.True(expected.Contains(status), $"{method.FullName} as {role}: {status}");
        }
    }

    private static StatusCode[] ExpectedStatuses(string role, MethodDescriptor method)
    {
        if (role is null)
            return [StatusCode.Unauthenticated];

        var neededRole = RoleOfService[method.Service.Name];
        var isObserving = role == "observer" && neededRole == "auctioneer" && Rpcs.OnlyReads(method);
        if (role != neededRole && !isObserving)
            return [StatusCode.PermissionDenied];

        // Past the gate, an empty request may still be refused for what it lacks.
        return [StatusCode.OK, StatusCode.InvalidArgument, StatusCode.NotFound];
    }

    /// <summary>On the wire a unary call is a stream of one reply, so one kind of call serves every method.</summary>
    private static async Task<StatusCode> SendEmptyRequestAsync(ChannelBase channel, MethodDescriptor method)
    {
        var raw = Marshallers.Create(bytes => bytes, bytes => bytes);
        var service = method.Service.FullName;
        var rawMethod = new Method<byte[], byte[]>(MethodType.ServerStreaming, service, method.Name, raw, raw);

        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(rawMethod, null, default, []);
        return await StatusOfAsync(() => call.ResponseStream.MoveNext());
    }

    private static async Task<StatusCode> StatusOfAsync(Func<Task> call)
    {
        try
        {
            await call();
            return StatusCode.OK;
        }
        catch (RpcException error)
        {
            return error.StatusCode;
        }
    }

    private static Task<TestServer> StartWithTlsAsync(SelfSignedCertificate certificate, int httpPort) =>
        TestServer.StartAsync(settings =>
            WithKeys(settings) with
            {
                HttpPort = httpPort,
                TlsCertificate = certificate.File,
                TlsKey = certificate.KeyFile,
                TlsAuthority = certificate.File,
            }
        );

    private static HttpClient ClientThatTrusts(SelfSignedCertificate certificate, int port)
    {
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.ImportFromPemFile(certificate.File);

        var handler = new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = trust } };
        return new HttpClient(handler) { BaseAddress = new($"https://127.0.0.1:{port}") };
    }

    private static async Task<V1.CreateAuctionResponse> CreateByJsonAsync(HttpClient http, string bidder)
    {
        var catalogue = new { goods = new[] { new { name = "a" } } };
        var bidders = new[] { new { name = bidder } };

        var reply = await http.PostAsJsonAsync("/v1/auctions", new { spec = new { catalogue, bidders } });
        var json = await reply.Content.ReadAsStringAsync();
        return V1.CreateAuctionResponse.Parser.ParseJson(json);
    }
}
