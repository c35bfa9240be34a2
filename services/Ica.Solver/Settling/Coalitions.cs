using System.Collections.Immutable;
using System.Globalization;
using System.Numerics;
using Ica.Solver.Bids;
using Ica.Solver.Payments;

namespace Ica.Solver.Settling;

/// <summary>Bidders whose bids fit together, and the total of those bids in steps above the reserve prices.</summary>
internal sealed record Coalition(int[] Members, BigInteger Worth)
{
    /// <summary>An allocation among the members, which anyone can check. Most coalitions never need one.</summary>
    public ValuedAllocation? Witness { get; init; }

    public CoalitionOffer OfferAgainst(TrialPayments trial) =>
        new(Worth * trial.Denominator - Members.Sum(trial.Kept), [.. Members]);
}

/// <summary>The coalitions that have outbid trial payments. Each took a solve, which a later call is spared.</summary>
internal sealed class Coalitions(Problem problem, Allocations allocations)
{
    private const int MostKept = 1000;

    /// <summary>Enough for the largest double in steps of the smallest.</summary>
    private const int MostDigits = 700;

    private ImmutableList<Coalition> told = [];

    public ImmutableList<Coalition> All { get; private set; } = [];

    private double Step => allocations.Scale.ToMoney(1);

    public void Read(IReadOnlyList<V1.Coalition> known)
    {
        Require.AtMost(known.Count, MostKept, "coalitions", "coalitions");
        told = All = [.. Require.Each(known, "coalitions", Read)];
    }

    /// <summary>Tries the known coalitions, in the order in which they were found, before it searches.</summary>
    public OfferSearch Before(OfferSearch search)
    {
        var untried = new Queue<Coalition>(All);
        return FindOffer;

        CoalitionOffer? FindOffer(TrialPayments trial)
        {
            while (untried.TryDequeue(out var known))
            {
                var knownOffer = known.OfferAgainst(trial);
                if (knownOffer.Amount > trial.Revenue)
                    return knownOffer;
            }

            var offer = search(trial);
            if (offer?.Amount > trial.Revenue && All.Count < MostKept)
                All = All.Add(Behind(offer, trial));
            return offer;
        }
    }

    public void SetWitness(int position, ValuedAllocation witness) =>
        All = All.SetItem(position, All[position] with { Witness = witness });

    /// <summary>All coalitions if any has changed since the last time, and otherwise none.</summary>
    public V1.Coalition[] TakeNews()
    {
        var latest = All;
        if (latest == told)
            return [];

        told = latest;
        return [.. latest.Select(ToMessage)];
    }

    private static Coalition Behind(CoalitionOffer offer, TrialPayments trial)
    {
        var worth = (offer.Amount + offer.Members.Sum(trial.Kept)) / trial.Denominator;
        return new([.. offer.Members.Order()], worth);
    }

    private Coalition Read(V1.Coalition message)
    {
        int[] members = [.. problem.Economy.Intersect(message.Members)];
        Require.That(members.Length == message.Members.Count, "members", "must be distinct bidders of the economy");

        var isNumber = message.Steps.Length is > 0 and <= MostDigits && message.Steps.All(char.IsAsciiDigit);
        Require.That(isNumber, "steps", "must be a whole number");

        // A release that counts in other steps must find the coalition again.
        var worth = message.Step == Step ? BigInteger.Parse(message.Steps, CultureInfo.InvariantCulture) : 0;
        var numbers = new BidNumbers(message.Bundles, message.FurtherBids);
        var hasWitness = message.Bundles.Count + message.FurtherBids.Count > 0;
        var witness = hasWitness ? allocations.Read(numbers, Problem.Of(members)) : null;
        return new(members, worth) { Witness = witness };
    }

    private V1.Coalition ToMessage(Coalition coalition)
    {
        var numbers = coalition.Witness is { } witness ? allocations.Write(witness) : new([], []);
        return new()
        {
            Members = { coalition.Members },
            Steps = coalition.Worth.ToString(CultureInfo.InvariantCulture),
            Step = Step,
            Bundles = { numbers.First },
            FurtherBids = { numbers.Further },
        };
    }
}
