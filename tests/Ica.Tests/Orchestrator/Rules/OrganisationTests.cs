using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Ica.Cli;
using Ica.Tests.Requests;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class OrganisationTests : IDisposable
{
    private const string UnknownId = "0123456789abcdef";

    /// <summary>From the descriptors, so that no call can be forgotten.</summary>
    private static readonly MethodDescriptor[] AuctioneersCalls =
    [
        .. V1.AuctionService.Descriptor.Methods,
        .. V1.ExperimentService.Descriptor.Methods,
    ];

    private static readonly MethodDescriptor[] CallsOnAnAuction =
    [
        .. AuctioneersCalls.Where(method => IdField(method) is not null),
    ];

    private readonly Scratch scratch = new();

    /// <summary>A call that names no auction needs a decision on what members may do with it, and a test.</summary>
    [Fact]
    public void Every_other_call_names_its_auction() =>
        Assert.Equal(
            ["CreateAuction", "GetCaller", "ListAuctions", "MeasurePrediction"],
            AuctioneersCalls.Except(CallsOnAnAuction).Select(method => method.Name).Order()
        );

    [Theory]
    [InlineData("south", "auctioneer")]
    [InlineData("North", "auctioneer")]
    [InlineData("south", "observer")]
    public async Task Every_call_answers_a_stranger_as_if_the_auction_had_never_been(string organisation, string role)
    {
        await using var customers = await Customers.StartAsync();
        var stranger = customers.Token(organisation, role);
        string[] ids = [await CreateAsync(customers, "north"), await customers.Server.CreateAsync(LiveSale.Spec())];

        foreach (var method in CallsOnAnAuction)
        {
            var mayCall = role == "auctioneer" || Rpcs.OnlyReads(method);
            var unknown = await SendAsync(customers, stranger, method, UnknownId);
            Assert.Equal(
                (method.Name, mayCall ? StatusCode.NotFound : StatusCode.PermissionDenied),
                (method.Name, unknown.Code)
            );

            foreach (var id in ids)
            {
                var reply = await SendAsync(customers, stranger, method, id);
                Assert.Equal(unknown, reply with { Message = reply.Message.Replace(id, UnknownId) });
            }
        }
    }

    [Fact]
    public async Task Every_call_admits_a_member_and_the_key_but_an_observer_only_reads()
    {
        StatusCode[] admitted = [StatusCode.OK, StatusCode.InvalidArgument, StatusCode.FailedPrecondition];
        await using var customers = await Customers.StartAsync();

        foreach (var method in CallsOnAnAuction)
        {
            var id = await CreateAsync(customers, "north");
            var observer = await SendAsync(customers, customers.Token("north", "observer"), method, id);
            var member = await SendAsync(customers, customers.Token("north"), method, id);
            var key = await SendAsync(customers, Customers.AuctioneerKey, method, id);

            Assert.Contains(observer.Code, Rpcs.OnlyReads(method) ? admitted : [StatusCode.PermissionDenied]);
            Assert.Contains(member.Code, admitted);
            Assert.Contains(key.Code, admitted);
        }
    }

    [Fact]
    public async Task Every_call_refuses_a_token_without_exactly_one_organisation()
    {
        await using var customers = await Customers.StartAsync();
        object[] claims = [null, "", " ", "a\0b", new[] { "north", "south" }, new { north = true }];

        foreach (var token in claims.Select(claim => customers.Token(claim)))
        {
            using var client = new RawClient(customers.Server.Address, httpPort: 0) { Token = token };
            foreach (var method in AuctioneersCalls)
                Assert.Equal(StatusCode.PermissionDenied, (await client.SendAsync(method, [])).Code);
        }
    }

    [Fact]
    public async Task Without_the_settings_an_auctioneer_sees_everything_and_an_observer_nothing()
    {
        await using var customers = await Customers.StartAsync(settings =>
            settings with
            {
                JwtOrganisationClaim = null,
                JwtObserverRole = null,
            }
        );
        await using var south = customers.Connect("south");
        await using var observer = customers.Connect("north", "observer");

        var id = await CreateAsync(customers, "north");

        Assert.Equal("", (await south.GetAuctionAsync(id, default)).Organisation);
        await Verify.FailsAsync(StatusCode.PermissionDenied, () => observer.GetAuctionAsync(id, default));
    }

    [Fact]
    public async Task Only_the_key_creates_an_auction_for_another_organisation()
    {
        await using var customers = await Customers.StartAsync();
        await using var north = customers.Connect("north");
        await using var south = customers.Connect("south");
        var spec = LiveSale.Spec();
        spec.Organisation = "north";

        var id = await customers.Server.CreateAsync(spec);
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () =>
            south.Auctions.CreateAuctionAsync(new() { Spec = spec }).ResponseAsync
        );

        Assert.Equal("north", (await north.GetAuctionAsync(id, default)).Organisation);
        Assert.Contains("spec.organisation", refusal.Status.Detail);
    }

    [Fact]
    public async Task Lists_and_request_ids_are_kept_apart_in_a_released_sqlite_database()
    {
        File.Copy(Released("ica.db"), scratch["ica.db"]);
        await AssertKeptApartAsync(scratch["ica.db"]);
    }

    [SkippableFact]
    public async Task Lists_and_request_ids_are_kept_apart_in_a_released_postgres_database()
    {
        await using var postgres = await Postgres.StartAsync();
        await postgres.ExecuteAsync(File.ReadAllText(Released("postgres.sql")));
        await AssertKeptApartAsync(postgres.ConnectionString);
    }

    [Fact]
    public async Task A_caller_is_told_who_it_is()
    {
        await using var customers = await Customers.StartAsync();
        string[] organisations = ["north"];
        var token = customers.Token(organisations, "observer");

        var told = await Command.RunAsync($"auction whoami --server {customers.Server.Address} --key {token}");

        Assert.Equal("ann: observer of north", told.Succeeded().Output.Trim());
    }

    public void Dispose() => scratch.Dispose();

    private static string Released(string name) => Repository.File($"tests/Ica.Tests/Compatibility/v1/{name}");

    private static FieldDescriptor IdField(MethodDescriptor method) => method.InputType.FindFieldByName("auction_id");

    private static async Task AssertKeptApartAsync(string database)
    {
        const int ReleasedAuctions = 2;
        await using var customers = await Customers.StartAsync(settings => settings with { Database = database });
        await using var north = customers.Connect("north");
        var northern = new List<string>();
        var others = new List<string>();

        foreach (var requestId in new[] { "a", "b", "c" })
        {
            northern.Add(await CreateAsync(customers, "north", requestId));
            others.Add(await CreateAsync(customers, "south", requestId));
            others.Add(await customers.Server.CreateAsync(LiveSale.Spec(bidders: 2), requestId));
        }

        var repeat = await CreateAsync(customers, "north", requestId: "a");
        var firstPage = await ListAsync(north, pageSize: 2);
        var lastPage = await ListAsync(north, pageSize: 2, firstPage.NextPageToken);
        var all = await ListAsync(customers.Server.Client, pageSize: 0);

        Assert.Equal(northern[0], repeat);
        Assert.Equal([northern[2], northern[1]], firstPage.Auctions.Select(auction => auction.Id));
        Assert.Equal((northern[0], ""), (Assert.Single(lastPage.Auctions).Id, lastPage.NextPageToken));
        Assert.Equal(northern.Count + others.Count + ReleasedAuctions, all.Auctions.Count);
    }

    private static async Task<V1.ListAuctionsResponse> ListAsync(Connection caller, int pageSize, string token = "") =>
        await caller.Auctions.ListAuctionsAsync(new() { PageSize = pageSize, PageToken = token });

    private static async Task<string> CreateAsync(Customers customers, string organisation, string requestId = "")
    {
        await using var member = customers.Connect(organisation);
        var created = await member.Auctions.CreateAuctionAsync(new() { Spec = LiveSale.Spec(), RequestId = requestId });
        return created.Auction.Id;
    }

    private static async Task<Reply> SendAsync(Customers customers, string token, MethodDescriptor method, string id)
    {
        var request = Rpcs.Empty(method.InputType);
        IdField(method).Accessor.SetValue(request, id);

        using var client = new RawClient(customers.Server.Address, httpPort: 0) { Token = token };
        return await client.SendAsync(method, request.ToByteArray());
    }
}
