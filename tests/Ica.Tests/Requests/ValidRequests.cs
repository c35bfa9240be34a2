using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace Ica.Tests.Requests;

/// <summary>Small requests that succeed, for the fuzz to start from.</summary>
internal sealed class ValidRequests(TestServer server)
{
    private static readonly V1.Catalogue Goods = new()
    {
        Goods = { Good("lot 0", "north", "lot 1"), Good("lot 1", "south", "lot 2"), Good("lot 2", "south", "lot 0") },
    };

    private static readonly V1.Report[] Reports = [Report(3, 0), Report(4, 1), Report(9, 0, 1), Report(12, 0, 1, 2)];
    private static readonly V1.AllocationLimit Limit = new() { Goods = { "lot 0", "lot 1" }, MaxUnits = 3 };

    private static V1.LearnerSettings BriefTraining =>
        new()
        {
            Epochs = 3,
            Iterations = 2,
            HiddenLayers = { 3 },
        };

    /// <summary>A call that is not listed here starts from a request that only names the auction.</summary>
    public async Task<IMessage[]> ForAsync(MethodDescriptor method, LiveSale sale)
    {
        IEnumerable<IMessage> requests = Rpcs.Empty(method.InputType) switch
        {
            V1.CreateAuctionRequest => Specs().Select(spec => new V1.CreateAuctionRequest { Spec = spec }),
            V1.ExtendRoundRequest => [new V1.ExtendRoundRequest { Extension = new Duration { Seconds = 60 } }],
            V1.ReissueTokenRequest => [new V1.ReissueTokenRequest { Bidder = "rival-1" }],
            V1.SubmitRequest => [await SubmitAsync(sale)],
            V1.DeleteAuctionRequest => [await DeleteAsync()],
            V1.CheckSubmissionRequest => [await CheckAsync(sale)],
            V1.GetRoundRequest => [await GetRoundAsync(sale)],
            V1.GetBidderViewRequest => [new V1.GetBidderViewRequest { Bidder = "rival-1" }],
            V1.SubmitForBidderRequest => [await SubmitForBidderAsync(sale)],
            V1.StrikeBidRequest => [await StrikeBidAsync(sale)],
            V1.StrikeBidderRequest => [new V1.StrikeBidderRequest { Bidder = "rival-1", Reason = "no deposit" }],
            V1.ApproveOutcomeRequest => [await ApproveAsync()],
            V1.AnnounceRequest => [new V1.AnnounceRequest { Bidder = "rival-1", Text = "Please confirm." }],
            V1.MeasureAuctionRequest => [await MeasureAsync()],
            V1.MeasurePredictionRequest => All<V1.Learner>().Select(Predict),
            V1.TrainRequest => All<V1.Learner>().Select(Train),
            V1.SolveRequest => await SolvesAsync(),
            V1.SettleRequest => Settles(),
            V1.ExportMipRequest => await ExportsAsync(),
            V1.GetValuesRequest => All<V1.Domain>().Select(Values),
            V1.GetDemandsRequest => await Task.WhenAll(All<V1.Domain>().Select(DemandsAsync)),
            var other when other.Descriptor.FindFieldByName("instance") is { } field => OfEachDomain(field),
            var other => [other],
        };
        return [.. requests.Select(request => NameAuction(request, sale.Id))];
    }

    private static IEnumerable<T> All<T>() => Choices.Of(typeof(T)).Cast<T>();

    private static IMessage NameAuction(IMessage request, string id)
    {
        var accessor = request.Descriptor.FindFieldByName("auction_id")?.Accessor;
        if (accessor?.GetValue(request) is "")
            accessor.SetValue(request, id);
        return request;
    }

    private static V1.Good Good(string name, string region, string neighbour) =>
        new()
        {
            Name = name,
            Units = 2,
            ReservePrice = 1,
            Labels = { ["region"] = region },
            Numbers = { ["population"] = 1000 },
            Neighbours = { neighbour },
        };

    private static V1.Report Report(double value, params int[] goods) =>
        new()
        {
            Bundle = new() { Goods = { goods }, Counts = { goods.Select(_ => 1) } },
            Value = value,
        };

    private static V1.Instance Instance(V1.Domain domain)
    {
        var hasOwnGoods = domain is V1.Domain.Custom or V1.Domain.Bids;
        var instance = new V1.Instance { Domain = domain, Catalogue = hasOwnGoods ? Goods : null };
        if (domain == V1.Domain.Bids)
        {
            var bids = new V1.ValueModel { XorBids = new() { Bids = { Reports } } };
            instance.Bidders.Add(new V1.ModelledBidder { Name = "Ann", Model = bids });
        }

        return instance;
    }

    /// <summary>Without the domains whose optimum or mean values take seconds.</summary>
    private static IEnumerable<IMessage> OfEachDomain(FieldDescriptor instance)
    {
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Srvm, V1.Domain.Custom })
        {
            var request = Rpcs.Empty(instance.ContainingType);
            instance.Accessor.SetValue(request, Instance(domain));
            yield return request;
        }
    }

    private static IEnumerable<V1.AuctionSpec> Specs()
    {
        foreach (var mechanism in All<V1.Mechanism>())
        {
            var live = LiveSale.Spec(mechanism, bidders: 2);
            live.Catalogue = Goods;
            live.Limits.Add(Limit);
            live.LearnerSettings = BriefTraining;
            live.SolverSettings = new();
            if (mechanism == V1.Mechanism.Offers)
                live.MergeFrom(new V1.AuctionSpec { Rounds = 4, TargetGap = 0.01 });
            yield return live;

            var simulated = live.Clone();
            simulated.Misreport = new();
            foreach (var bidder in simulated.Bidders)
                bidder.Simulated = new();
            yield return simulated;
        }
    }

    private static V1.MeasurePredictionRequest Predict(V1.Learner learner) =>
        new()
        {
            Instance = Instance(V1.Domain.Custom),
            Learner = learner,
            LearnerSettings = BriefTraining,
            TrainingBundles = 5,
            TestBundles = 5,
        };

    private static V1.TrainRequest Train(V1.Learner learner)
    {
        var job = new V1.TrainingJob
        {
            Learner = learner,
            Settings = BriefTraining,
            Reports = { Reports },
            Limits = { Limit },
        };
        if (learner == V1.Learner.Catalogue)
            job.Samples = job.Probes = 1;
        return new() { Catalogue = Goods, Jobs = { job } };
    }

    private static V1.SolveRequest Solve(V1.ValueModel model, V1.Method method)
    {
        var exclusion = new V1.Exclusion { Bundles = { Reports[0].Bundle } };
        var start = new V1.Allocation { Bundles = { Reports[1].Bundle, Reports[0].Bundle } };
        var bidder = new V1.ModelledBidder { Model = model, Limits = { Limit } };
        V1.Problem problem = !model.HoldsBids()
            ? new() { Exclusions = { exclusion }, Starts = { start } }
            : new() { PaymentRule = V1.PaymentRule.VcgNearest };
        return new()
        {
            Catalogue = Goods,
            Bidders = { bidder, bidder },
            Problems = { problem },
            Settings = new() { Method = method, Effort = 0.01 },
        };
    }

    private static IEnumerable<IMessage> Settles()
    {
        var request = Solve(new V1.ValueModel { XorBids = new() { Bids = { Reports } } }, V1.Method.Auto);
        var known = Solver.SettlementTests.Settle(new() { Request = request }).News;
        yield return new V1.SettleRequest
        {
            Request = request,
            Known = known,
            Share = new() { AbsentBidders = { 0 } },
        };
        yield return new V1.SettleRequest
        {
            Request = request,
            Known = known,
            AcceptAfter = new(),
        };
        yield return new V1.SettleRequest
        {
            Request = request,
            MarginalTime = new() { Seconds = 1 },
        };
    }

    private static V1.GetValuesRequest Values(V1.Domain domain)
    {
        var query = new V1.GetValuesRequest.Types.Query { Bundle = Reports[2].Bundle };
        return new() { Instance = Instance(domain), Queries = { query } };
    }

    private static async Task<V1.SubmitRequest> SubmitAsync(LiveSale sale)
    {
        var round = await sale.RoundAsync(bidder: 0);
        var submission = new V1.Submission { Round = round.Round, Answers = { round.Queries.Select(Answer) } };
        if (round.Queries[0].Prices is null)
            submission.Bids.Add(Report(20, 0, 1, 2, 3));
        return new() { Submission = submission };
    }

    private static async Task<V1.CheckSubmissionRequest> CheckAsync(LiveSale sale)
    {
        var request = await SubmitAsync(sale);
        return new() { Submission = request.Submission };
    }

    private static async Task<V1.GetRoundRequest> GetRoundAsync(LiveSale sale)
    {
        var open = await sale.RoundAsync(bidder: 0);
        return new() { Round = open.Round };
    }

    private static async Task<V1.SubmitForBidderRequest> SubmitForBidderAsync(LiveSale sale)
    {
        var own = await SubmitAsync(sale);
        return new()
        {
            Bidder = "rival-0",
            Submission = own.Submission,
            Reason = "cut off",
        };
    }

    private static async Task<V1.StrikeBidRequest> StrikeBidAsync(LiveSale sale)
    {
        var own = await SubmitAsync(sale);
        await sale.SubmitAsync(bidder: 0, own.Submission);
        return new()
        {
            Bidder = "rival-0",
            Bid = own.Submission.Bids.FirstOrDefault(),
            Reason = "typing error",
        };
    }

    private async Task<V1.ApproveOutcomeRequest> ApproveAsync()
    {
        var spec = Specs().First(spec => spec.Misreport is not null);
        spec.RequiresApproval = true;
        var id = await server.CreateAsync(spec);
        var proposal = await server.ProposalAsync(id);
        return new()
        {
            AuctionId = id,
            ProposalId = proposal.Id,
            Reason = "checked",
        };
    }

    private static V1.Answer Answer(V1.Query query) =>
        query.Prices is null
            ? new() { QueryId = query.Id, Value = 20 }
            : new() { QueryId = query.Id, Demand = Reports[0].Bundle };

    private async Task<V1.DeleteAuctionRequest> DeleteAsync()
    {
        var id = await server.CreateAsync(LiveSale.Spec());
        await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = id });
        return new() { AuctionId = id };
    }

    private async Task<V1.MeasureAuctionRequest> MeasureAsync()
    {
        var id = await server.CreateAsync(Specs().First(spec => spec.Misreport is not null));
        await server.EventsAsync(id);
        return new() { AuctionId = id };
    }

    private async Task<V1.GetDemandsRequest> DemandsAsync(V1.Domain domain)
    {
        var world = await server.Client.Valuation.DescribeInstanceAsync(new() { Instance = Instance(domain) });
        var prices = world.Catalogue.Goods.Select(_ => 1.0);
        var query = new V1.GetDemandsRequest.Types.Query { Prices = { prices }, Bundles = 1 };
        return new() { Instance = Instance(domain), Queries = { query } };
    }

    private async Task<V1.ValueModel> ModelAsync(V1.Learner learner)
    {
        var trained = await server.Client.Trainer.TrainAsync(Train(learner));
        return trained.Models[0].Model;
    }

    private async Task<V1.SolveRequest[]> ProgramsAsync()
    {
        V1.Learner[] learners = [V1.Learner.Dnn, V1.Learner.Mvnn, V1.Learner.SvrQuadratic];
        var models = await Task.WhenAll(learners.Select(ModelAsync));
        return [.. models.Select(model => Solve(model, V1.Method.Mip))];
    }

    private async Task<IEnumerable<IMessage>> ExportsAsync() =>
        (await ProgramsAsync()).Select(solve => new V1.ExportMipRequest { Request = solve, Format = V1.MipFormat.Lp });

    private async Task<IEnumerable<IMessage>> SolvesAsync()
    {
        var packages = new V1.ValueModel { PackageModel = new() { Packages = { Reports } } };
        var bids = new V1.ValueModel { XorBids = new() { Bids = { Reports } } };
        V1.ValueModel[] models = [packages, .. await Task.WhenAll(All<V1.Learner>().Select(ModelAsync))];
        return
        [
            Solve(bids, V1.Method.Auto),
            Solve(new() { OrBids = new() { Groups = { bids.XorBids, bids.XorBids } } }, V1.Method.Auto),
            Solve(bids, V1.Method.BranchAndBound),
            .. models.Select(model => Solve(model, V1.Method.Table)),
            .. models.Select(model => Solve(model, V1.Method.Search)),
            .. await ProgramsAsync(),
        ];
    }
}
