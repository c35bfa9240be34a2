using System.Net;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using Ica.Cli;

namespace Ica.Tests.Requests;

public class OversizedRequestTests
{
    private const int Megabyte = 1024 * 1024;

    /// <summary>What the runtime allows itself in the manifests' containers of 1 GiB.</summary>
    private const string HeapCap = "DOTNET_GCHeapHardLimit=0x30000000";

    [Fact]
    public async Task Oversized_requests_are_refused_with_the_limit_under_the_heap_cap()
    {
        using var scratch = new Scratch();
        var httpPort = Child.FreePort();
        using var server = Child.Service("ica", HeapCap, $"HttpPort={httpPort}", $"Database={scratch["ica.db"]}");
        await server.ReadyAsync();
        using var client = new RawClient(server.Address, httpPort);
        await using var auctioneer = Connection.To(server.Address, null);
        await using var sale = await LiveSale.CreateAsync(auctioneer, server.Address, LiveSale.Spec());

        await RefusesLargeOpenCallsAsync(client);
        await RefusesLargeSpecificationsAsync(client);
        client.Token = sale.Tokens[0];
        await RefusesLargeSubmissionsAsync(client);

        client.Compresses = true;
        var compressed = await client.SendAsync(new V1.SubmitRequest { Submission = new(), Bidder = "rival-1" });
        Assert.Equal("bidder", compressed.Field);
        Assert.DoesNotContain("OutOfMemory", server.Log);
    }

    private static async Task RefusesLargeOpenCallsAsync(RawClient client)
    {
        var health = new HealthCheckRequest { Service = new string('x', 60 * Megabyte) };
        var bytes = health.ToByteArray();

        var replies = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => client.SendAsync(Rpcs.Taking(health), bytes))
        );
        var reflected = await client.SendAsync(new ServerReflectionRequest { Host = new string('x', Megabyte) });

        Assert.All(replies, reply => AssertRefused(StatusCode.ResourceExhausted, "limit of 4096 bytes", reply));
        Assert.Equal(StatusCode.ResourceExhausted, reflected.Code);
    }

    private static async Task RefusesLargeSpecificationsAsync(RawClient client)
    {
        var manyGoods = new V1.CreateAuctionRequest { Spec = LiveSale.Spec() };
        manyGoods.Spec.Catalogue.Goods.AddRange(Enumerable.Repeat(new V1.Good(), 1_000_000));
        var goodsAsJson = string.Join(',', Enumerable.Repeat("{}", 1_000_000));
        var asJson = JsonCall.Post("/v1/auctions", $$"""{"spec": {"catalogue": {"goods": [{{goodsAsJson}}]} } }""");

        // Small on the wire, but each limit covers every good.
        var manyLimits = new V1.CreateAuctionRequest { Spec = LiveSale.Spec(bidders: 20) };
        manyLimits.Spec.Catalogue.Goods.AddRange(Enumerable.Range(0, 4000).Select(n => new V1.Good { Name = $"{n}" }));
        foreach (var bidder in manyLimits.Spec.Bidders)
            bidder.Limits.AddRange(Enumerable.Repeat(new V1.AllocationLimit(), 4000));

        static string TooMany(int goods) => $"spec.catalogue.goods: {goods} goods exceed the limit of 5000";
        AssertRefused(StatusCode.InvalidArgument, TooMany(1_000_004), await client.SendAsync(manyGoods));
        AssertRefused(StatusCode.InvalidArgument, TooMany(1_000_000), await client.SendAsync(asJson));
        AssertRefused(StatusCode.InvalidArgument, "limit of 5000000", await client.SendAsync(manyLimits));
    }

    private static async Task RefusesLargeSubmissionsAsync(RawClient client)
    {
        var request = new V1.SubmitRequest { RequestId = new string('x', 5 * Megabyte) };

        var overGrpc = await client.SendAsync(request);
        var overJson = await client.SendAsync(JsonCall.Of(request));
        client.Compresses = true;
        var compressed = await client.SendAsync(request);

        Reply[] replies = [overGrpc, overJson, compressed];
        Assert.All(replies, reply => AssertRefused(StatusCode.ResourceExhausted, "limit of 4194304 bytes", reply));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, overJson.Http);
    }

    private static void AssertRefused(StatusCode code, string words, Reply reply) =>
        Assert.True(reply.Code == code && reply.Message.Contains(words), reply.ToString());
}
