using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>A function from an auction's history to its next step. It holds no state, and sees no value that was not reported.</summary>
internal interface IMechanism
{
    static IMechanism Of(V1.Mechanism mechanism) =>
        mechanism switch
        {
            V1.Mechanism.Pvm => new Pvm(),
            V1.Mechanism.Mlca => new Mlca(),
            V1.Mechanism.Cca => new Cca(),
            V1.Mechanism.Joint => new Joint(),
            _ => throw new InputException("mechanism", $"{mechanism} is not a known choice"),
        };

    /// <summary>Fills in and checks the fields of the specification that this mechanism reads.</summary>
    void Resolve(V1.AuctionSpec spec);

    /// <summary>The number of rounds to expect, and the most queries to one bidder.</summary>
    (int Rounds, int Queries) Expect(V1.AuctionSpec spec);

    /// <summary>The next round's queries, without numbers or a deadline. Null when there is nothing more to ask.</summary>
    Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools);

    /// <summary>Refuses a bidder's own bids in the open round if the mechanism's rules forbid them.</summary>
    void CheckBids(History history, int bidder, IReadOnlyList<Report> bids) { }

    /// <summary>The outcome from the reports so far. By default, the best allocation of all bids.</summary>
    Task<V1.Outcome> OutcomeAsync(History history, Toolkit tools, V1.PaymentRule rule) =>
        tools.SettleAsync(history, rule);
}

internal interface ITrainer
{
    Task<V1.TrainResponse> TrainAsync(V1.TrainRequest request, CancellationToken cancel);
}

internal interface ISolver
{
    Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel);
}
