using System.Collections.Concurrent;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>An auction among remote bidders, with a connection for each.</summary>
internal sealed class Sale : IAsyncDisposable
{
    public string Id { get; private init; }

    public string[] Tokens { get; private init; }

    public Connection[] Bidders { get; private init; }

    /// <summary>Every acknowledgement that a bidder got.</summary>
    public ConcurrentBag<V1.SubmitResponse> Receipts { get; } = [];

    public static V1.AuctionSpec Spec(V1.Mechanism mechanism = V1.Mechanism.Pvm, int bidders = 3) =>
        new()
        {
            Name = "Test sale",
            Catalogue = new()
            {
                Goods =
                {
                    new[] { 2, 1, 1, 3 }.Select(
                        (units, g) =>
                            new V1.Good
                            {
                                Name = $"lot {g}",
                                Units = units,
                                ReservePrice = 1,
                            }
                    ),
                },
            },
            Bidders = { Enumerable.Range(0, bidders).Select(i => new V1.Bidder { Name = $"rival-{i}" }) },
            Mechanism = mechanism,
            Learner = V1.Learner.SvrQuadratic,
            Seed = 987654321,
            Queries = 8,
            InitialQueries = 4,
        };

    public static double Truth(int bidder, Bundle bundle) =>
        Math.Round(
            bundle.Lots.Sum(lot => (3 + (bidder * 5 + lot.Good * 3) % 7) * Math.Sqrt(lot.Count))
                * (1 + 0.1 * bundle.Goods.Length),
            2
        );

    public static async Task<Sale> CreateAsync(Connection auctioneer, string address, V1.AuctionSpec spec)
    {
        var request = new V1.CreateAuctionRequest { Spec = spec, RequestId = Guid.NewGuid().ToString() };
        var created = await auctioneer.CallAsync(
            options => auctioneer.Auctions.CreateAuctionAsync(request, options),
            default
        );
        foreach (
            var bidder in spec.Bidders.Where(bidder => bidder.Simulated is null).Skip(created.Tokens.Count).ToArray()
        )
            created.Tokens.Add(
                (
                    await auctioneer.CallAsync(
                        options =>
                            auctioneer.Auctions.ReissueTokenAsync(
                                new() { AuctionId = created.Auction.Id, Bidder = bidder.Name },
                                options
                            ),
                        default
                    )
                ).Token
            );
        return new()
        {
            Id = created.Auction.Id,
            Tokens = [.. created.Tokens.Select(token => token.Token)],
            Bidders = [.. created.Tokens.Select(token => Connection.To(address, token.Token, patienceSeconds: 120))],
        };
    }

    public async Task<V1.BidderView> ViewAsync(int bidder, Func<V1.BidderView, bool> wanted)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        return (
            await Bidders[bidder]
                .StreamAsync(options => Bidders[bidder].Bidder.WatchView(new(), options), limit.Token)
                .FirstAsync(news => wanted(news.View))
        ).View;
    }

    public async Task<V1.OpenRound> RoundAsync(int bidder, int number = 1) =>
        (await ViewAsync(bidder, view => view.OpenRound?.Round >= number)).OpenRound;

    public async Task<V1.SubmitResponse> SubmitAsync(int bidder, V1.Submission submission, string requestId = "")
    {
        var receipt = await Bidders[bidder]
            .CallAsync(
                options =>
                    Bidders[bidder]
                        .Bidder.SubmitAsync(new() { Submission = submission, RequestId = requestId }, options),
                default
            );
        Receipts.Add(receipt);
        return receipt;
    }

    /// <summary>Answers one query at a time until the auction ends, and gives the award.</summary>
    public async Task<V1.Award> BidAsync(int bidder, Func<Bundle, double> value = null)
    {
        value ??= bundle => Truth(bidder, bundle);
        for (var done = 0; ; )
        {
            var view = await ViewAsync(bidder, now =>
                now.Award is not null || (now.OpenRound is { Confirmed: false } open && open.Round > done)
            );
            if (view.OpenRound is not { } round)
                return view.Award;
            foreach (var query in round.Queries)
            {
                var answer = query.Bundle is null
                    ? new V1.Answer
                    {
                        QueryId = query.Id,
                        Demand = Markets
                            .AllBundles(view.Catalogue.ToCore())
                            .MaxBy(bundle => value(bundle) - bundle.Cost([.. query.Prices.Amounts]))
                            .ToMessage(),
                    }
                    : new V1.Answer { QueryId = query.Id, Value = value(query.Bundle.ToCore()) };
                await SubmitAsync(bidder, new() { Round = round.Round, Answers = { answer } }, $"query {query.Id}");
            }

            await SubmitAsync(bidder, new() { Round = done = round.Round, Confirm = true }, $"round {round.Round}");
        }
    }

    public Task<V1.Award[]> BidAllAsync() => Task.WhenAll(Bidders.Select((_, i) => BidAsync(i)));

    public async ValueTask DisposeAsync()
    {
        foreach (var bidder in Bidders)
            await bidder.DisposeAsync();
    }
}
