using Grpc.Core;
using Ica.Hosting;

namespace Ica.Tests.Orchestrator;

public class JwtTests
{
    private const string ScopeWarning = "Ica__JwtRoleClaim is not set";
    private const string Unset = "";

    private static readonly IdentityProvider.Claims Valid = new();

    [Fact]
    public async Task An_auctioneer_may_bring_a_jwt_from_an_identity_provider()
    {
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(provider.Configure);
        var neverExpiring = Valid with { Expires = DateTimeOffset.MaxValue };
        string[] badTokens =
        [
            provider.Sign(Valid with { Audience = "other" }),
            provider.Sign(Valid with { Issuer = $"{provider.Issuer}/other" }),
            provider.Sign(Valid with { Expires = DateTimeOffset.UtcNow.AddHours(-1) }),
            provider.SignWithAnotherKey(Valid),
            "not.a.token",
        ];

        Assert.Equal(StatusCode.OK, await ListAsync(server.Address, provider.Sign(Valid)));
        Assert.Equal(StatusCode.OK, await ListAsync(server.Address, provider.Sign(neverExpiring)));
        foreach (var token in badTokens)
            Assert.Equal(StatusCode.Unauthenticated, await ListAsync(server.Address, token));
    }

    [Theory]
    [InlineData(Unset, """{"role": "auctioneer"}""", true)]
    [InlineData(Unset, """{"groups": ["staff", "auctioneer"]}""", true)]
    [InlineData(Unset, """{"scope": "openid auctioneer"}""", true)]
    [InlineData(Unset, """{"scp": ["openid", "auctioneer"]}""", true)]
    [InlineData(Unset, """{"roles": ["clerk"]}""", false)]
    [InlineData("roles", """{"scope": "auctioneer", "groups": ["auctioneer"], "roles": ["clerk"]}""", false)]
    [InlineData("roles", """{"roles": "former auctioneer"}""", false)]
    [InlineData("roles", """{"roles": [null, {"auctioneer": false}, "Auctioneer"]}""", false)]
    [InlineData("scope", """{"scope": "openid auctioneer"}""", true)]
    [InlineData("realm_access.roles", """{"realm_access": {"roles": ["user", "auctioneer"]}}""", true)]
    [InlineData("realm_access.roles", """{"realm_access": "auctioneer", "roles": ["auctioneer"]}""", false)]
    [InlineData("access.ica.roles", """{"access": {"shop": {"roles": ["auctioneer"]}}}""", false)]
    [InlineData("access.ica.test.roles", """{"access": {"ica": {}, "ica.test": {"roles": ["auctioneer"]}}}""", true)]
    [InlineData("https://a.example/roles", """{"https://a.example/roles": ["auctioneer"]}""", true)]
    [InlineData("https://a.example/app.roles", """{"https://a.example/app": {"roles": "auctioneer"}}""", true)]
    [InlineData("a.b", """{"a.b": ["clerk"], "a": {"b": ["auctioneer"]}}""", false)]
    public async Task Only_the_named_claim_grants_the_role(string claim, string grants, bool isAuctioneer)
    {
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(settings =>
            provider.Configure(settings with { JwtRoleClaim = claim == Unset ? null : claim })
        );

        var status = await ListAsync(server.Address, provider.Sign(Valid with { Grants = grants }));

        Assert.Equal(isAuctioneer ? StatusCode.OK : StatusCode.PermissionDenied, status);
    }

    [Theory]
    [InlineData("realm_access.")]
    [InlineData("realm_access..roles")]
    [InlineData(" roles")]
    public void A_malformed_path_stops_start_up(string path)
    {
        var settings = new Settings { JwtRoleClaim = path };

        var refusal = Assert.Throws<InputException>(() => settings.Validate());

        Assert.Equal("Ica__JwtRoleClaim", refusal.Field);
    }

    [Fact]
    public async Task The_issuer_may_be_set_with_a_final_slash_that_its_tokens_lack()
    {
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(settings =>
            provider.Configure(settings) with
            {
                JwtIssuer = $"{provider.Issuer}/",
            }
        );

        Assert.Equal(StatusCode.OK, await ListAsync(server.Address, provider.Sign(Valid)));
    }

    [Fact]
    public async Task The_log_warns_of_scopes_and_says_why_the_issuer_cannot_be_reached()
    {
        using var scratch = new Scratch();
        var provider = await IdentityProvider.StartAsync();
        var token = provider.Sign(Valid);
        await provider.DisposeAsync();
        using var server = StartProcess(scratch, provider);
        await server.ReadyAsync();
        await Verify.EventuallyAsync(() => Task.FromResult(server.Log.Contains(ScopeWarning)), seconds: 10);

        var status = await ListAsync(server.Address, token);

        Assert.Equal(StatusCode.Unavailable, status);
        await Verify.EventuallyAsync(() => Task.FromResult(server.Log.Contains("Connection refused")), seconds: 10);
        Assert.Contains(provider.Issuer, server.Log);
        Assert.DoesNotContain(token, server.Log);
    }

    [Fact]
    public async Task Known_keys_outlast_an_outage_and_a_new_key_waits_for_its_end()
    {
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(provider.Configure);
        var oldToken = provider.Sign(Valid);
        await ListAsync(server.Address, oldToken);
        provider.RotateKey();
        var newToken = provider.Sign(Valid);

        provider.IsDown = true;
        await EventuallyListsWithAsync(StatusCode.Unavailable, newToken);
        Assert.Equal(StatusCode.OK, await ListAsync(server.Address, oldToken));

        provider.IsDown = false;
        await EventuallyListsWithAsync(StatusCode.OK, newToken);
        Assert.Equal(StatusCode.Unauthenticated, await ListAsync(server.Address, oldToken));

        Task EventuallyListsWithAsync(StatusCode expected, string token) =>
            Verify.EventuallyAsync(async () => await ListAsync(server.Address, token) == expected, seconds: 30);
    }

    [Fact]
    public async Task Callers_share_their_attempts_on_an_issuer_that_is_down()
    {
        const int Callers = 20;
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(provider.Configure);
        var token = provider.Sign(Valid);
        provider.IsDown = true;

        var calls = Enumerable.Range(0, Callers).Select(_ => ListAsync(server.Address, token));
        var statuses = await Task.WhenAll(calls);

        Assert.All(statuses, status => Assert.Equal(StatusCode.Unavailable, status));
        Assert.InRange(provider.Discoveries, 1, Callers / 2);
    }

    [Theory]
    [InlineData("127.0.0.1", true, StatusCode.OK)]
    [InlineData("127.0.0.1", false, StatusCode.Unavailable)]
    [InlineData("localhost", true, StatusCode.Unavailable)]
    public async Task The_issuers_certificate_must_name_it_and_come_from_a_trusted_authority(
        string host,
        bool isTrusted,
        StatusCode expected
    )
    {
        using var issuerFiles = new Scratch();
        using var otherFiles = new Scratch();
        var certificate = SelfSignedCertificate.Write(issuerFiles, "issuer.test");
        var authority = isTrusted ? certificate : SelfSignedCertificate.Write(otherFiles);
        await using var provider = await IdentityProvider.StartAsync(certificate, host);
        await using var server = await TestServer.StartAsync(settings =>
            provider.Configure(settings with { TlsAuthority = authority.File })
        );

        Assert.Equal(expected, await ListAsync(server.Address, provider.Sign(Valid)));
    }

    [SkippableFact]
    public async Task A_private_authority_does_not_shut_out_an_issuer_that_the_system_trusts()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only on Linux does SSL_CERT_FILE name the system's authorities.");
        using var issuerFiles = new Scratch();
        using var scratch = new Scratch();
        var certificate = SelfSignedCertificate.Write(issuerFiles);
        var privateAuthority = SelfSignedCertificate.Write(scratch);
        await using var provider = await IdentityProvider.StartAsync(certificate);
        string[] settings =
        [
            $"SSL_CERT_FILE={certificate.File}",
            $"TlsAuthority={privateAuthority.File}",
            "JwtRoleClaim=roles",
        ];
        using var server = StartProcess(scratch, provider, settings);
        await server.ReadyAsync();

        var status = await ListAsync(server.Address, provider.Sign(Valid));

        Assert.Equal(StatusCode.OK, status);
        Assert.DoesNotContain(ScopeWarning, server.Log);
    }

    private static Child StartProcess(Scratch scratch, IdentityProvider provider, params string[] settings)
    {
        string[] jwtSettings = [$"JwtIssuer={provider.Issuer}", $"JwtAudience={IdentityProvider.Audience}"];
        return Child.Service("ica", [$"Database={scratch["ica.db"]}", .. jwtSettings, .. settings]);
    }

    private static async Task<StatusCode> ListAsync(string address, string token)
    {
        using var channel = Channels.Open(address, token);
        try
        {
            await new V1.AuctionService.AuctionServiceClient(channel).ListAuctionsAsync(new());
            return StatusCode.OK;
        }
        catch (RpcException error)
        {
            return error.StatusCode;
        }
    }
}
