using System.Net;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Xunit.Abstractions;

namespace Ica.Tests.Requests;

/// <summary>
/// Sends every call mutations of valid requests, over both transports. ICA_FUZZ_CASES and ICA_FUZZ_SEED make a longer
/// or another run.
/// </summary>
public class FuzzTests(ITestOutputHelper output) : TwoPortTest
{
    /// <summary>Every so many cases also go out with damaged bytes.</summary>
    private const int DamagePeriod = 3;

    private static readonly int CasesPerRequest = Setting("ICA_FUZZ_CASES", usual: 8);
    private static readonly int Seed = Setting("ICA_FUZZ_SEED", usual: 1);

    /// <summary>A mutation may ask for hours of valid work.</summary>
    private static readonly TimeSpan PatiencePerCase = TimeSpan.FromMilliseconds(200);

    private readonly List<string> faults = [];
    private readonly List<StatusCode> codes = [];

    public static TheoryData<string> Services => [.. Rpcs.Services.Select(service => service.Name)];

    [Theory]
    [MemberData(nameof(Services))]
    public async Task No_request_makes_the_server_fail(string service)
    {
        foreach (var method in Rpcs.Services.Single(candidate => candidate.Name == service).Methods)
        {
            await FuzzAsync(method, V1.Mechanism.Pvm);
            if (IsForBidders(method))
                await FuzzAsync(method, V1.Mechanism.Cca);
        }

        output.WriteLine($"{service}: {string.Join(", ", codes.CountBy(code => code))}");
        Assert.True(faults.Count == 0, string.Join("\n\n", faults));
        Assert.Contains(StatusCode.OK, codes);
        Assert.Contains(StatusCode.InvalidArgument, codes);
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } given ? int.Parse(given) : usual;

    private static bool IsForBidders(MethodDescriptor method) => method.Service == V1.BidderService.Descriptor;

    private static bool IsFault(Reply reply) =>
        reply.Code is StatusCode.Internal or StatusCode.Unknown or StatusCode.Unavailable or StatusCode.DataLoss
        || reply.Http >= HttpStatusCode.InternalServerError;

    private async Task FuzzAsync(MethodDescriptor method, V1.Mechanism mechanism)
    {
        await using var sale = await OpenSaleAsync(LiveSale.Spec(mechanism));
        Client.Token = IsForBidders(method) ? sale.Tokens[0] : null;
        var mutator = new Mutator(Rng.For(Seed, method.FullName, (int)mechanism));

        foreach (var valid in await new ValidRequests(Server).ForAsync(method, sale))
        {
            await RequireValidAsync(valid);
            for (var tried = 0; tried < CasesPerRequest; tried++)
            {
                var request = mutator.Mutate(valid);
                await TryAsync(method, request, tried % DamagePeriod == 0 ? mutator : null);
            }
        }
    }

    /// <summary>Mutations of a request that is refused anyway would reach nothing.</summary>
    private async Task RequireValidAsync(IMessage request)
    {
        Client.Patience = TimeSpan.FromMinutes(1);
        var reply = await Client.SendAsync(request);
        Client.Patience = PatiencePerCase;

        // A call that has no example yet starts from a bare request, which it may refuse.
        var fields = request.Descriptor.Fields.InDeclarationOrder();
        var isExample = fields.Any(field => field.Accessor.GetValue(request) is IMessage);
        if (isExample && reply.Code != StatusCode.OK)
            faults.Add($"Not valid: {request}: {reply}");
    }

    /// <param name="damager">Null to send the request only as it is.</param>
    private async Task TryAsync(MethodDescriptor method, IMessage request, Mutator damager)
    {
        var bytes = request.ToByteArray();
        await JudgeAsync(method, Convert.ToBase64String(bytes), await Client.SendAsync(method, bytes));
        if (damager?.Damage(bytes) is { } damaged)
            await JudgeAsync(method, Convert.ToBase64String(damaged), await Client.SendAsync(method, damaged));

        if (Rpcs.RouteOf(method) is null || JsonCall.Of(request) is not { } call)
            return;

        await JudgeAsync(method, call.ToString(), await Client.SendAsync(call));
        if (damager?.Damage(call) is { } damagedCall)
            await JudgeAsync(method, damagedCall.ToString(), await Client.SendAsync(damagedCall));
    }

    private async Task JudgeAsync(MethodDescriptor method, string request, Reply reply)
    {
        codes.Add(reply.Code);
        if (method.InputType == V1.CreateAuctionRequest.Descriptor && reply.Code == StatusCode.OK)
            await LetAuctionStartAsync(reply);

        string[] errors = [.. Errors.Take()];
        if (IsFault(reply) || errors.Length > 0)
            faults.Add($"{method.Name} {request}\n{reply.Code} {reply.Message}\n{string.Join('\n', errors)}");
    }

    /// <summary>A specification that passes its checks must also run. One that runs for long is cancelled.</summary>
    private async Task LetAuctionStartAsync(Reply created)
    {
        var id = created.Bytes is null
            ? (string)created.Json["auction"]["id"]
            : V1.CreateAuctionResponse.Parser.ParseFrom(created.Bytes).Auction.Id;
        if (string.IsNullOrEmpty(id))
            return;

        // The same specification came over gRPC just before, so one that came as JSON is given no time.
        var giveUpAt = DateTime.UtcNow + (created.Bytes is null ? TimeSpan.Zero : PatiencePerCase);
        while (DateTime.UtcNow < giveUpAt && await IsComputingAsync(id))
            await Task.Delay(TimeSpan.FromMilliseconds(10));
        await Client.SendAsync(new V1.CancelAuctionRequest { AuctionId = id });
    }

    private async Task<bool> IsComputingAsync(string id)
    {
        var auction = await Server.Client.GetAuctionAsync(id, default);
        return auction.State == V1.AuctionState.Computing;
    }
}
