using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Ica.Cli;
using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Tests.Orchestrator;

public class AccessTests
{
    private const string ServiceKey = "service-key-for-tests";
    private const string AuctioneerKey = "auctioneer-key-for-tests";

    [Fact]
    public async Task Every_call_admits_only_its_own_role()
    {
        await using var server = await TestServer.StartAsync(Keyed);
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec());
        var fresh = (await server.Client.Auctions.ReissueTokenAsync(new() { AuctionId = sale.Id, Bidder = "rival-0" }))
            .Token
            .Token;
        (string Token, string Role)[] callers =
        [
            (null, null),
            ("ica_guess", null),
            (sale.Tokens[0], null),
            (fresh, "bidder"),
            (AuctioneerKey, "auctioneer"),
            (ServiceKey, "service"),
        ];
        var roles = new Dictionary<string, string>
        {
            ["AuctionService"] = "auctioneer",
            ["ExperimentService"] = "auctioneer",
            ["BidderService"] = "bidder",
            ["SolverService"] = "service",
            ["TrainerService"] = "service",
            ["ValuationService"] = "service",
        };

        // From the descriptors, so a new call is tried too, and a new service fails until it has a role.
        var services = typeof(V1.Bundle)
            .Assembly.GetTypes()
            .Select(type => type.GetProperty("Descriptor")?.GetValue(null))
            .OfType<ServiceDescriptor>()
            .ToArray();
        Assert.Equal(roles.Keys.Order(), services.Select(service => service.Name).Order());
        var raw = Marshallers.Create(bytes => bytes, bytes => bytes);
        foreach (var (token, role) in callers)
        {
            using var channel = Channels.Open(server.Address, token);
            foreach (var method in services.SelectMany(service => service.Methods))
            {
                using var call = channel
                    .CreateCallInvoker()
                    .AsyncServerStreamingCall(
                        new Method<byte[], byte[]>(
                            MethodType.ServerStreaming,
                            method.Service.FullName,
                            method.Name,
                            raw,
                            raw
                        ),
                        null,
                        default,
                        []
                    );
                var code = (
                    await Record.ExceptionAsync(() => call.ResponseStream.MoveNext()) as RpcException
                )?.StatusCode
                    ?? StatusCode.OK;
                StatusCode[] expected =
                    role is null ? [StatusCode.Unauthenticated]
                    : role != roles[method.Service.Name] ? [StatusCode.PermissionDenied]
                    : [StatusCode.OK, StatusCode.InvalidArgument, StatusCode.NotFound];
                Assert.True(expected.Contains(code), $"{method.FullName} as {role}: {code}");
            }
        }
    }

    [Fact]
    public async Task Nothing_of_a_rival_shows_in_views_logs_or_metrics_and_no_token_is_stored()
    {
        using var scratch = new Scratch();
        var metrics = Child.FreePort();
        using var server = Child.Service(
            "ica",
            $"Database={scratch["ica.db"]}",
            $"MetricsPort={metrics}",
            "LogLevel=Trace"
        );
        await server.ReadyAsync();
        await using var auctioneer = Connection.To(server.Address, null);
        await using var sale = await Sale.CreateAsync(auctioneer, server.Address, Sale.Spec(bidders: 2));
        var seen = sale.Bidders[0]
            .StreamAsync(options => sale.Bidders[0].Bidder.WatchView(new(), options), default)
            .ToArrayAsync()
            .AsTask();
        await sale.RoundAsync(1);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(
                1,
                new()
                {
                    Round = 1,
                    Answers =
                    {
                        new V1.Answer { QueryId = 1, Value = -31415926 },
                    },
                }
            ));
        await Task.WhenAll(sale.BidAsync(0), sale.BidAsync(1, _ => 31415926));

        using var http = new HttpClient();
        var scraped = await http.GetStringAsync($"http://127.0.0.1:{metrics}/metrics");
        Assert.Contains(sale.Id, server.Log);
        Assert.Contains("ica_rounds_total", scraped);
        foreach (var secret in new[] { "rival-1", "31415926", "987654321", sale.Tokens[1] })
            Assert.DoesNotContain(
                secret,
                string.Concat((await seen).Select(news => news.ToString())) + server.Log + scraped
            );
        server.Kill();
        Assert.All(Directory.GetFiles(scratch.Path), file =>
            Assert.DoesNotContain(sale.Tokens[0][4..], File.ReadAllText(file, Encoding.Latin1))
        );
    }

    [Fact]
    public async Task Each_caller_has_its_own_rate_limit()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { CallsPerSecond = 2 });
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec());
        var refusal = await Verify.FailsAsync(StatusCode.ResourceExhausted, () =>
            Task.WhenAll(Enumerable.Range(0, 60).Select(_ => sale.Bidders[0].Bidder.GetViewAsync(new()).ResponseAsync))
        );
        Assert.NotNull(Errors.RetryHint(refusal));
        Assert.Equal("rival-1", (await sale.Bidders[1].Bidder.GetViewAsync(new())).View.Bidder);
    }

    [Fact]
    public async Task A_server_without_authentication_stays_on_loopback() =>
        Assert.Contains(
            "Ica__AllowUnauthenticated",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    ServiceHost.StartAsync(new() { Host = "0.0.0.0", Port = 0 }, [])
                )
            ).Message
        );

    [Fact]
    public async Task Json_over_http_goes_through_the_same_gate_and_tls_covers_both_ports()
    {
        using var scratch = new Scratch();
        var (certificate, key) = Certificates.Write(scratch, "localhost");
        var port = Child.FreePort();
        await using var server = await TestServer.StartAsync(settings =>
            Keyed(settings) with
            {
                HttpPort = port,
                TlsCertificate = certificate,
                TlsKey = key,
                TlsAuthority = certificate,
            }
        );
        Assert.StartsWith("https://", server.Address);
        Assert.NotEmpty(await server.RunAsync(TestServer.Quick()));
        await using var stranger = Connection.To(server.Address, AuctioneerKey);
        await Assert.ThrowsAsync<RpcException>(async () => await stranger.Auctions.ListAuctionsAsync(new()));

        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.ImportFromPemFile(certificate);
        using var http = new HttpClient(new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = trust } })
        {
            BaseAddress = new($"https://127.0.0.1:{port}"),
        };
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/v1/auctions")).StatusCode);
        http.DefaultRequestHeaders.Authorization = new("Bearer", AuctioneerKey);
        var reply = await http.PostAsJsonAsync(
            "/v1/auctions",
            new
            {
                spec = new
                {
                    catalogue = new { goods = new[] { new { name = "a" } } },
                    bidders = new[] { new { name = "Zoë" } },
                },
            }
        );
        http.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            V1.CreateAuctionResponse.Parser.ParseJson(await reply.Content.ReadAsStringAsync()).Tokens[0].Token
        );
        Assert.Equal(
            "Zoë",
            V1.GetViewResponse.Parser.ParseJson(await http.GetStringAsync("/v1/bidder/view")).View.Bidder
        );
        Assert.Equal(HttpStatusCode.Forbidden, (await http.GetAsync("/v1/auctions")).StatusCode);
    }

    [Fact]
    public async Task An_auctioneer_may_bring_a_jwt_from_an_identity_provider()
    {
        using RSA rsa = RSA.Create(2048),
            forged = RSA.Create(2048);
        var issuer = $"http://127.0.0.1:{Child.FreePort()}";
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls(issuer);
        await using var provider = builder.Build();
        var published = rsa.ExportParameters(false);
        provider.MapGet("/.well-known/openid-configuration", () => new { issuer, jwks_uri = $"{issuer}/keys" });
        provider.MapGet("/keys", () => new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        kid = "1",
                        n = Base64UrlEncoder.Encode(published.Modulus),
                        e = Base64UrlEncoder.Encode(published.Exponent),
                    },
                },
            });
        await provider.StartAsync();
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                JwtIssuer = issuer,
                JwtAudience = "ica",
            }
        );

        foreach (
            var (signer, audience, role, hours, expected) in new[]
            {
                (rsa, "ica", "auctioneer", 1, StatusCode.OK),
                (rsa, "ica", "clerk", 1, StatusCode.PermissionDenied),
                (rsa, "other", "auctioneer", 1, StatusCode.Unauthenticated),
                (rsa, "ica", "auctioneer", -1, StatusCode.Unauthenticated),
                (forged, "ica", "auctioneer", 1, StatusCode.Unauthenticated),
            }
        )
        {
            await using var client = Connection.To(
                server.Address,
                new JsonWebTokenHandler().CreateToken(
                    new SecurityTokenDescriptor
                    {
                        Issuer = issuer,
                        Audience = audience,
                        NotBefore = DateTime.UtcNow.AddHours(-2),
                        Expires = DateTime.UtcNow.AddHours(hours),
                        Claims = new Dictionary<string, object> { ["sub"] = "someone", ["roles"] = new[] { role } },
                        SigningCredentials = new(
                            new RsaSecurityKey(signer) { KeyId = "1" },
                            SecurityAlgorithms.RsaSha256
                        ),
                    }
                )
            );
            Assert.Equal(
                expected,
                (
                    await Record.ExceptionAsync(async () => await client.Auctions.ListAuctionsAsync(new()))
                    as RpcException
                )?.StatusCode
                    ?? StatusCode.OK
            );
        }
    }

    private static Settings Keyed(Settings settings) =>
        settings with
        {
            ServiceKey = ServiceKey,
            AuctioneerKey = AuctioneerKey,
        };
}
