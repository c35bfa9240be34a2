using System.Collections.Concurrent;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>An auction among remote bidders, with a connection for each.</summary>
internal sealed class LiveSale : IAsyncDisposable
{
    /// <summary>How long a call is repeated: long enough for a killed server to come back.</summary>
    public const double PatienceSeconds = 120;

    public const long Seed = 987654321;

    private static readonly int[] UnitsOfLots = [2, 1, 1, 3];
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(5);

    public string Id { get; private init; }

    public string[] Tokens { get; private init; }

    public Connection[] Bidders { get; private init; }

    /// <summary>Every acknowledgement that a bidder got.</summary>
    public ConcurrentBag<V1.SubmitResponse> Receipts { get; } = [];

    public static V1.AuctionSpec Spec(V1.Mechanism mechanism = V1.Mechanism.Pvm, int bidders = 3)
    {
        var lots = Enumerable.Range(0, UnitsOfLots.Length).Select(Lot);
        var rivals = Enumerable.Range(0, bidders).Select(bidder => new V1.Bidder { Name = $"rival-{bidder}" });
        return new V1.AuctionSpec
        {
            Name = "Test sale",
            Catalogue = new() { Goods = { lots } },
            Bidders = { rivals },
            Mechanism = mechanism,
            Learner = V1.Learner.SvrQuadratic,
            Seed = Seed,
            Queries = 8,
            InitialQueries = 4,
        };
    }

    /// <summary>Further units of a good are worth less and less, and different goods complement each other.</summary>
    public static double TrueValue(int bidder, Bundle bundle)
    {
        const double SynergyPerGood = 0.1;

        var separately = bundle.Lots.Sum(lot => FirstUnitValue(bidder, lot.Good) * Math.Sqrt(lot.Count));
        var synergy = 1 + SynergyPerGood * bundle.Goods.Length;
        return Math.Round(separately * synergy, digits: 2);
    }

    public static async Task<LiveSale> CreateAsync(
        Connection auctioneer,
        string address,
        V1.AuctionSpec spec,
        string authority = null
    )
    {
        var request = new V1.CreateAuctionRequest { Spec = spec, RequestId = Guid.NewGuid().ToString() };
        var created = await auctioneer.CallAsync(
            options => auctioneer.Auctions.CreateAuctionAsync(request, options),
            default
        );
        var id = created.Auction.Id;

        // If the first reply was lost, the reply to the repeated call holds no tokens.
        var tokens = created.Tokens.Select(issued => issued.Token).ToList();
        var remoteBidders = spec.Bidders.Where(bidder => bidder.Simulated is null);
        foreach (var bidder in remoteBidders.Skip(created.Tokens.Count))
            tokens.Add(await ReissueTokenAsync(auctioneer, id, bidder.Name));

        return new LiveSale
        {
            Id = id,
            Tokens = [.. tokens],
            Bidders = [.. tokens.Select(token => Connection.To(address, token, authority, PatienceSeconds))],
        };
    }

    public static async Task<string> ReissueTokenAsync(Connection auctioneer, string id, string bidder)
    {
        var request = new V1.ReissueTokenRequest { AuctionId = id, Bidder = bidder };
        var reply = await auctioneer.CallAsync(
            options => auctioneer.Auctions.ReissueTokenAsync(request, options),
            default
        );
        return reply.Token.Token;
    }

    /// <summary>A submission with the value for one query of the first round.</summary>
    public static V1.Submission FirstRoundAnswer(int queryId, double value)
    {
        var answer = new V1.Answer { QueryId = queryId, Value = value };
        return new V1.Submission { Round = 1, Answers = { answer } };
    }

    /// <summary>All that a bidder is shown, from now until the auction ends.</summary>
    public IAsyncEnumerable<V1.WatchViewResponse> WatchAsync(int bidder, CancellationToken cancel = default)
    {
        var connection = Bidders[bidder];
        return connection.StreamAsync(options => connection.Bidder.WatchView(new(), options), cancel);
    }

    /// <summary>Waits for the first view that meets a condition.</summary>
    public async Task<V1.BidderView> ViewAsync(int bidder, Func<V1.BidderView, bool> condition)
    {
        using var limit = new CancellationTokenSource(LongestWait);
        var update = await WatchAsync(bidder, limit.Token).FirstAsync(update => condition(update.View));
        return update.View;
    }

    /// <summary>Waits until the given round, or a later one, is open.</summary>
    public async Task<V1.OpenRound> RoundAsync(int bidder, int number = 1)
    {
        var view = await ViewAsync(bidder, view => view.OpenRound?.Round >= number);
        return view.OpenRound;
    }

    public async Task<V1.SubmitResponse> SubmitAsync(int bidder, V1.Submission submission, string requestId = "")
    {
        var connection = Bidders[bidder];
        var request = new V1.SubmitRequest { Submission = submission, RequestId = requestId };

        var receipt = await connection.CallAsync(options => connection.Bidder.SubmitAsync(request, options), default);
        Receipts.Add(receipt);
        return receipt;
    }

    public Task ConfirmAsync(int bidder, int round, string requestId = "") =>
        SubmitAsync(bidder, new() { Round = round, Confirm = true }, requestId);

    /// <summary>Answers one query at a time until the auction ends, and gives the award.</summary>
    public async Task<V1.Award> BidAsync(int bidder, Func<Bundle, double> value = null)
    {
        value ??= bundle => TrueValue(bidder, bundle);

        var lastConfirmed = 0;
        while (true)
        {
            var view = await ViewAsync(bidder, view => view.Award is not null || AwaitsAnswers(view, lastConfirmed));
            if (view.OpenRound is not { } open)
                return view.Award;

            foreach (var query in open.Queries)
            {
                var answer = Answer(query, view.Catalogue, value);
                await SubmitAsync(bidder, new() { Round = open.Round, Answers = { answer } }, $"query {query.Id}");
            }

            await ConfirmAsync(bidder, open.Round, $"round {open.Round}");
            lastConfirmed = open.Round;
        }
    }

    /// <summary>Answers all of a round's queries in one batch, and confirms.</summary>
    public async Task AnswerRoundAsync(int bidder, int round, Func<Bundle, double> value = null)
    {
        value ??= bundle => TrueValue(bidder, bundle);
        var view = await ViewAsync(bidder, view => view.OpenRound?.Round == round);
        var answers = view.OpenRound.Queries.Select(query => Answer(query, view.Catalogue, value));
        await SubmitAsync(
            bidder,
            new()
            {
                Round = round,
                Answers = { answers },
                Confirm = true,
            }
        );
    }

    /// <summary>Every bidder answers truthfully until the auction ends.</summary>
    public Task<V1.Award[]> BidAllAsync() => Task.WhenAll(Bidders.Select((_, bidder) => BidAsync(bidder)));

    public async ValueTask DisposeAsync()
    {
        foreach (var bidder in Bidders)
            await bidder.DisposeAsync();
    }

    private static V1.Good Lot(int good) =>
        new()
        {
            Name = $"lot {good}",
            Units = UnitsOfLots[good],
            ReservePrice = 1,
        };

    /// <summary>An arbitrary scatter from 3 to 9, so that bidders rank the goods differently.</summary>
    private static int FirstUnitValue(int bidder, int good) => 3 + (bidder * 5 + good * 3) % 7;

    private static bool AwaitsAnswers(V1.BidderView view, int lastConfirmed) =>
        view.OpenRound is { Confirmed: false } open && open.Round > lastConfirmed;

    private static V1.Answer Answer(V1.Query query, V1.Catalogue catalogue, Func<Bundle, double> value)
    {
        var isValueQuery = query.Bundle is not null;
        if (isValueQuery)
            return new V1.Answer { QueryId = query.Id, Value = value(query.Bundle.ToCore()) };

        var bundles = Markets.AllBundles(catalogue.ToCore());
        if (query.Offer is not { } offer)
            return new V1.Answer { QueryId = query.Id, Demand = MostProfitable(bundles, query.Prices).ToMessage() };

        var available = offer.Available.ToCore();
        var chosen = MostProfitable(bundles.Where(bundle => bundle.FitsIn(available)), offer.Prices);
        var choice = new V1.Report { Bundle = chosen.ToMessage(), Value = value(chosen) };
        return new V1.Answer { QueryId = query.Id, Choice = choice };

        Bundle MostProfitable(IEnumerable<Bundle> candidates, V1.Prices prices) =>
            candidates.MaxBy(bundle => value(bundle) - bundle.Cost([.. prices.Amounts]));
    }
}
