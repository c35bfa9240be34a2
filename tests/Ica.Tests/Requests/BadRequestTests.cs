using System.Net;
using System.Text;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Ica.Tests.Requests;

public class BadRequestTests : TwoPortTest
{
    private const string Auctions = "/v1/auctions";
    private const string Submissions = "/v1/bidder/submissions";

    [Fact]
    public async Task Both_transports_name_the_same_field_for_the_same_reason()
    {
        await using var sale = await OpenSaleAsync();
        var id = sale.Id;
        var fieldByRequest = new Dictionary<IMessage, string>
        {
            [new V1.CreateAuctionRequest()] = "spec",
            [Create(spec => spec.Name = "a\nb")] = "name",
            [Create(spec => spec.Bidders.Clear())] = "bidders",
            [Create(spec => spec.Bidders[1].Name = "RIVAL-0")] = "bidders[1].name",
            [Create(spec => spec.Catalogue.Goods[2].Units = 0)] = "catalogue.goods[2].units",
            [Create(spec => spec.Catalogue.Goods[0].ReservePrice = double.NaN)] = "catalogue.goods[0].reserve_price",
            [Create(spec => spec.Queries = -1)] = "queries",
            [Create(spec => spec.Noise = 2)] = "noise",
            [Create(spec => spec.LearnerSettings = new() { C = 0 })] = "learner_settings.c",
            [Create(spec => spec.SolverSettings = new() { Effort = 0 })] = "solver_settings.effort",
            [new V1.ListAuctionsRequest { PageSize = -1 }] = "page_size",
            [new V1.ListAuctionsRequest { PageToken = "x" }] = "page_token",
            [new V1.WatchAuctionRequest { AuctionId = id, AfterEvent = 99 }] = "after_event",
            [
                new V1.ExtendRoundRequest
                {
                    AuctionId = id,
                    Extension = new Duration { Seconds = -1 },
                }
            ] = "extension",
            [new V1.CancelAuctionRequest { AuctionId = id, Reason = "\0" }] = "reason",
            [new V1.ReissueTokenRequest { AuctionId = id, Bidder = "nobody" }] = "bidder",
            [new V1.MeasurePredictionRequest()] = "instance",
            [new V1.SubmitRequest()] = "submission",
            [new V1.SubmitRequest { Submission = new(), Bidder = "rival-1" }] = "bidder",
            [new V1.SubmitRequest { Submission = LiveSale.FirstRoundAnswer(1, -5) }] = "submission.answers[0].value",
        };

        foreach (var (request, field) in fieldByRequest)
        {
            Client.Token = request is V1.SubmitRequest ? sale.Tokens[0] : null;
            var overGrpc = await Client.SendAsync(request);
            var overJson = await Client.SendAsync(JsonCall.Of(request));

            AssertRefused(field, overJson);
            Assert.Equal(new Reply(overJson.Code, overJson.Message, overJson.Field), overGrpc);
        }
    }

    [Fact]
    public async Task A_create_that_would_be_misread_starts_no_auction()
    {
        const string Spec = """ "spec": {"catalogue": {"goods": [{"name": "a"}]}, "bidders": [{"name": "b"}]} """;
        var fieldByCall = new Dictionary<JsonCall, string>
        {
            [JsonCall.Post(Auctions, $$"""{{{Spec}}, "dry-run": true}""")] = "dry-run",
            [JsonCall.Post(Auctions, $$"""{{{Spec}}, "DryRun": true}""")] = "DryRun",
            [JsonCall.Post(Auctions, $$"""{{{Spec}}, "dryRun": "yes"}""")] = "dry_run",
            [JsonCall.Post(Auctions, $$"""{{{Spec}}, "dryRun": true, "dry_run": false}""")] = "dry_run",
            [JsonCall.Post($"{Auctions}?dry_run=true", $"{{{Spec}}}")] = "dry_run",
            [JsonCall.Post(Auctions, $"{{{Spec}}}") with { ContentType = "text/plain" }] = "Content-Type",
            [CreateFrom("""{"catalogue": {"goods": [{"reserve": 5}]}}""")] = "spec.catalogue.goods[0].reserve",
            [CreateFrom("""{"learnerSettingsByType": {"a": {"epoch": 1}}}""")] =
                "spec.learner_settings_by_type.a.epoch",
            [CreateFrom("""{"queries": 1.5}""")] = "spec.queries",
            [CreateFrom("""{"mechanism": "dutch"}""")] = "spec.mechanism",
            [CreateFrom("""{"roundLength": "1h"}""")] = "spec.round_length",
            [CreateFrom("""{"bidders": {"name": "b"}}""")] = "spec.bidders",
            [CreateFrom("""{"bidders": [null]}""")] = "spec.bidders[0]",
            [new JsonCall("GET", $"{Auctions}?pagesize=1")] = "pagesize",
            [new JsonCall("GET", $"{Auctions}?pageSize=many")] = "page_size",
            [new JsonCall("GET", $"{Auctions}?pageSize=1&page_size=2")] = "page_size",
            [new JsonCall("GET", $"{Auctions}/a?auctionId=b")] = "auction_id",
            [JsonCall.Post($"{Auctions}/a/pause", """{"reason": "lunch"}""")] = "reason",
        };

        foreach (var (call, field) in fieldByCall)
            AssertRefused(field, await Client.SendAsync(call));

        var listed = await Server.Client.Auctions.ListAuctionsAsync(new());
        Assert.Empty(listed.Auctions);
    }

    [Fact]
    public async Task A_misspelt_amount_is_not_a_bid_of_zero()
    {
        await using var sale = await OpenSaleAsync();
        Client.Token = sale.Tokens[0];

        var reply = await Client.SendAsync(Bid(""" "amount": 300 """));

        AssertRefused("submission.bids[0].amount", reply);
        Assert.Contains("which has bundle, value", reply.Message);
        Assert.Empty((await sale.RoundAsync(bidder: 0)).Bids);
    }

    [Fact]
    public async Task Every_form_that_proto_json_allows_is_read()
    {
        await using var sale = await OpenSaleAsync();
        Client.Token = sale.Tokens[0];
        var plain = Bid(""" "value": 12.5 """);
        var inUtf16 = Encoding.Convert(Encoding.UTF8, Encoding.Unicode, plain.Body);
        JsonCall[] calls =
        [
            Bid(""" "value": "12.5" """),
            Bid(""" "value": 1.25e1 """),
            plain with
            {
                ContentType = "application/json; charset=\"UTF-8\"",
            },
            plain with
            {
                ContentType = "application/json; charset=utf-16",
                Body = inUtf16,
            },
            plain with
            {
                Body = [.. Encoding.UTF8.Preamble, .. plain.Body],
            },
        ];

        foreach (var call in calls)
        {
            var reply = await Client.SendAsync(call);

            Assert.True(reply.Code == StatusCode.OK, reply.Message);
            Assert.Equal(12.5, (double)reply.Json["submission"]["bids"][0]["value"]);
        }
    }

    [Theory]
    [InlineData("9007199254740993")]
    [InlineData("\"9007199254740993\"")]
    public async Task A_seed_keeps_all_its_digits_and_goes_out_as_a_number(string seed)
    {
        var spec = $$"""{"seed": {{seed}}, "name": null, "mechanism": 1, "simulation": {"domain": "DOMAIN_GSVM"} }""";

        var reply = await Client.SendAsync(JsonCall.Post(Auctions, $$"""{"spec": {{spec}}, "dry_run": true}"""));

        Assert.Equal("9007199254740993", reply.Json["auction"]["spec"]["seed"].ToJsonString());
    }

    [Fact]
    public async Task A_warm_start_may_get_a_single_iteration()
    {
        var spec = TestServer.Quick(V1.Mechanism.Joint);
        spec.Learner = V1.Learner.Catalogue;
        spec.LearnerSettings = new() { Iterations = 1 };

        var events = await Server.RunAsync(spec);

        Assert.NotNull(events[^1].Finished);
    }

    private static void AssertRefused(string field, Reply reply)
    {
        Assert.True(reply.Field == field, $"Expected {field}, but got {reply}");
        Assert.Equal(HttpStatusCode.BadRequest, reply.Http);
        Assert.Equal(StatusCode.InvalidArgument, reply.Code);
    }

    private static V1.CreateAuctionRequest Create(Action<V1.AuctionSpec> change)
    {
        var spec = LiveSale.Spec();
        change(spec);
        return new() { Spec = spec };
    }

    private static JsonCall CreateFrom(string spec) => JsonCall.Post(Auctions, $$"""{"spec": {{spec}} }""");

    private static JsonCall Bid(string amount)
    {
        var bid = $$"""{"bundle": {"goods": [0, "1", 2, 3], "counts": [2, 1, 1, 3]}, {{amount}} }""";
        return JsonCall.Post(Submissions, $$"""{"submission": {"round": 1, "bids": [{{bid}}]} }""");
    }
}
