using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Messages;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class ActivityRehearsalTests : ServerTest
{
    [Theory]
    [InlineData(V1.ActivityRule.EligibilityPoints, V1.SupplementaryCap.EveryRound)]
    [InlineData(V1.ActivityRule.EligibilityPoints, V1.SupplementaryCap.Relative)]
    [InlineData(V1.ActivityRule.EligibilityPoints, V1.SupplementaryCap.Both)]
    [InlineData(V1.ActivityRule.RevealedPreference, V1.SupplementaryCap.EveryRound)]
    [InlineData(V1.ActivityRule.None, V1.SupplementaryCap.Final)]
    public async Task Erratic_simulated_bidders_submit_only_what_a_remote_bidder_could(
        V1.ActivityRule rule,
        V1.SupplementaryCap cap
    )
    {
        var events = await Server.RunAsync(Erratic(rule, cap));

        var history = History.None;
        foreach (var entry in events)
        {
            var recorded = entry.ToDomain(ByteString.Empty);
            if (recorded.Event is ReportsReceived received)
                new SubmissionRules(history, received.Bidder).Checked(received.Submission);
            history = history.Apply(recorded);
        }

        var transcript = new Transcript(events);
        Assert.True(transcript.Rounds.Length > 5);
        Assert.Contains(transcript.Bidders, bidder => transcript.Submissions(bidder)[^1].Bids.Count > 0);
    }

    [Fact]
    public async Task Revealed_preference_changes_nothing_for_truthful_bidders()
    {
        var free = await SimulateAsync(Truthful(V1.ActivityRule.None));
        var ruled = await SimulateAsync(Truthful(V1.ActivityRule.RevealedPreference));

        Assert.Equal(free.Bidders.SelectMany(free.Submissions), ruled.Bidders.SelectMany(ruled.Submissions));
    }

    [Fact]
    public async Task A_simulated_bidder_with_little_eligibility_still_uses_it()
    {
        var spec = Truthful(V1.ActivityRule.EligibilityPoints);
        spec.Simulation = new() { Domain = V1.Domain.Gsvm, Seed = 1 };
        spec.Bidders.Add(
            new V1.Bidder
            {
                Name = "small",
                Eligibility = 2,
                Simulated = new() { Position = 6 },
            }
        );

        var auction = await SimulateAsync(spec);

        Assert.InRange(auction.Submissions(0)[0].Answers[0].Demand.ToCore().Size, 1, 2);
    }

    private static V1.AuctionSpec Truthful(V1.ActivityRule rule) =>
        new()
        {
            Simulation = new() { Domain = V1.Domain.Gsvm, Seed = 101 },
            Mechanism = V1.Mechanism.Cca,
            PriceIncrement = 0.2,
            ActivityRule = rule,
        };

    private static V1.AuctionSpec Erratic(V1.ActivityRule rule, V1.SupplementaryCap cap)
    {
        var spec = Truthful(rule);
        spec.SupplementaryCap = cap;
        spec.SupplementaryBids = V1.SupplementaryBids.ProfitMax;
        spec.CurrencyUnit = 0.01;
        spec.Noise = 0.1;
        spec.PriceNoise = 0.3;
        return spec;
    }
}
