using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Simulation;

/// <summary>
/// Answers one round for the simulated bidders, with submissions like any remote bidder's. The mechanism cannot tell
/// them apart.
/// </summary>
internal sealed class SimulatedBidders(History history, RoundPlan plan, ValuationClient valuation)
{
    /// <summary>How many of its most profitable bundles a bidder adds, with profit-max supplementary bids.</summary>
    private const int ProfitMaxBids = 100;

    private readonly Sale sale = history.Sale;

    private int[] Addressed => field ??= [.. sale.Bidders.Where(IsSimulated).Where(plan.Addresses)];

    public async Task<IReadOnlyList<ReportsReceived>> SubmitAsync()
    {
        Answered[] answered =
        [
            .. await AnswerValueQueriesAsync(),
            .. await AnswerDemandQueriesAsync(),
            .. await AnswerOffersAsync(),
        ];
        var answers = answered.ToLookup(entry => entry.Bidder, entry => entry.Answer);

        var submissions = new List<ReportsReceived>();
        foreach (var bidder in Addressed)
        {
            var bids = plan.IsSupplementary ? await SupplementaryBidsAsync(bidder) : [];
            var submission = new Submission(history.NextRound, [.. answers[bidder]], bids, Confirms: true);
            submissions.Add(new ReportsReceived(bidder, submission));
        }

        return submissions;
    }

    private async Task<IEnumerable<Answered>> AnswerValueQueriesAsync()
    {
        var asked = AllAsked<ValueQuery>();
        var values = await valuation.ValuesAsync(asked.Select(entry => TrueValueOf(entry.Bidder, entry.Query.Bundle)));
        return asked.Zip(values, Answer);

        Answered Answer(Asked<ValueQuery> entry, double trueValue)
        {
            var report = Stated(entry.Bidder, entry.Query.Bundle, trueValue);
            return new Answered(entry.Bidder, new ValueAnswer(entry.Query.Id, report.Value));
        }
    }

    private async Task<IEnumerable<Answered>> AnswerDemandQueriesAsync()
    {
        var asked = AllAsked<DemandQuery>();
        var questions = Array.ConvertAll(asked, entry =>
            TrueDemandOf(entry.Bidder, entry.Query.Prices, entry.Query.Id)
        );
        var demands = await valuation.DemandsAsync(questions);

        var answers = new List<Answered>();
        foreach (var ((bidder, query), question, mostProfitable) in asked.Zip(questions, demands))
        {
            var allowed = new AllowedDemand(history, bidder, question, valuation);
            var demand = await allowed.ChooseAsync(query.Prices, mostProfitable[0]);
            answers.Add(new Answered(bidder, new DemandAnswer(query.Id, demand)));
        }

        return answers;
    }

    private async Task<IEnumerable<Answered>> AnswerOffersAsync()
    {
        var asked = AllAsked<Offer>();
        var considersAll = sale.Spec.ConsideredBundles == 0;
        var choices = considersAll ? await BestChoicesAsync(asked) : await ShortlistedChoicesAsync(asked);
        return asked.Zip(choices, Answer);

        Answered Answer(Asked<Offer> entry, Report choice) =>
            new(entry.Bidder, new ChoiceAnswer(entry.Query.Id, Stated(entry.Bidder, choice.Bundle, choice.Value)));
    }

    private async Task<IEnumerable<Report>> BestChoicesAsync(Asked<Offer>[] asked)
    {
        var demands = await valuation.DemandsAsync(asked.Select(DemandOf));

        var choices = new List<Report>();
        foreach (var (entry, mostProfitable) in asked.Zip(demands))
        {
            var deposit = new Deposit(sale, entry.Bidder);
            var best = mostProfitable[0];
            var isCovered = deposit.Covers(best.Value);
            choices.Add(isCovered ? best : await DepositSearch.ChooseAsync(DemandOf(entry), deposit, valuation));
        }

        return choices;

        TrueDemandQuery DemandOf(Asked<Offer> entry) =>
            TrueDemandOf(entry.Bidder, entry.Query.Prices, entry.Query.Id) with
            {
                Available = entry.Query.Available,
                Limits = [.. sale.Spec.LimitsOf(entry.Bidder)],
            };
    }

    private async Task<IEnumerable<Report>> ShortlistedChoicesAsync(Asked<Offer>[] asked)
    {
        var choices = new List<Report>();
        foreach (var offers in asked.GroupBy(entry => entry.Bidder, entry => entry.Query))
        {
            var shortlist = new Shortlist(sale, offers.Key, valuation);
            foreach (var offer in offers)
                choices.Add(await shortlist.ChooseAsync(offer, FeltPrices(offers.Key, offer.Prices, offer.Id)));
        }

        return choices;
    }

    private async Task<Report[]> SupplementaryBidsAsync(int bidder)
    {
        var style = sale.Spec.SupplementaryBids;
        if (style == SupplementaryBids.Clock)
            return [];

        var demands = history.Records[bidder].Demands;
        var candidates = demands.Select(demand => demand.Bundle);
        if (style == SupplementaryBids.ProfitMax)
            candidates = candidates.Concat(await MostProfitableAsync(bidder, demands[^1].Prices));

        Bundle[] bundles = [.. candidates.Distinct().Where(bundle => !bundle.IsEmpty)];
        var values = await valuation.ValuesAsync(bundles.Select(bundle => TrueValueOf(bidder, bundle)));
        Report[] wanted = [.. bundles.Zip(values, (bundle, value) => Stated(bidder, bundle, value))];
        return sale.Spec.ChoosesActivityRules() ? new CappedBids(history, bidder).Closest(wanted) : wanted;
    }

    private async Task<IEnumerable<Bundle>> MostProfitableAsync(int bidder, double[] prices)
    {
        var query = TrueDemandOf(bidder, prices, queryId: 0) with { Bundles = ProfitMaxBids };
        var demands = await valuation.DemandsAsync([query]);
        return demands[0].Select(report => report.Bundle);
    }

    private Asked<TQuery>[] AllAsked<TQuery>()
    {
        return [.. Addressed.SelectMany(QueriesOf)];

        IEnumerable<Asked<TQuery>> QueriesOf(int bidder) =>
            plan.Queries[bidder].OfType<TQuery>().Select(query => new Asked<TQuery>(bidder, query));
    }

    private TrueValueQuery TrueValueOf(int bidder, Bundle bundle) => new(PositionOf(bidder), bundle);

    private TrueDemandQuery TrueDemandOf(int bidder, double[] prices, int queryId) =>
        new(PositionOf(bidder), FeltPrices(bidder, prices, queryId));

    private double[] FeltPrices(int bidder, double[] prices, int queryId)
    {
        var distortion = new Distortion(sale.Spec, bidder);
        return distortion.FeltPrices(distortion.JudgedPrices(prices, queryId), history.NextRound);
    }

    private Report Stated(int bidder, Bundle bundle, double trueValue)
    {
        var stated = new Distortion(sale.Spec, bidder).StatedValue(bundle, trueValue);
        var covered = new Deposit(sale, bidder).Capped(stated);
        return new Report(bundle, sale.Currency.Round(Math.Min(covered, sale.LargestBidOn(bundle))));
    }

    private bool IsSimulated(int bidder) => !sale.Spec.Bidders[bidder].IsRemote();

    private int PositionOf(int bidder) => sale.Spec.Bidders[bidder].Simulated.Position;

    private sealed record Asked<TQuery>(int Bidder, TQuery Query);

    private sealed record Answered(int Bidder, Answer Answer);
}
