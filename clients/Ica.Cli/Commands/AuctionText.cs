using Google.Protobuf.WellKnownTypes;
using Ica.Files;
using Ica.Reports;
using Kind = Ica.V1.Event.KindOneofCase;

namespace Ica.Cli.Commands;

/// <summary>Auctions in words, for the terminal and the report.</summary>
internal static class AuctionText
{
    public static string Time(Timestamp time) => time.ToDateTime().ToString("yyyy-MM-dd HH:mm:ss 'UTC'");

    public static TextTable Outcome(V1.AuctionSpec spec, V1.Outcome outcome)
    {
        var catalogue = spec.Catalogue.ToCore();
        return new(
            "Outcome",
            ["Bidder", "Bundle", ">Bid", ">Payment"],
            [
                .. outcome.Awards.Zip(spec.Bidders, (award, bidder) =>
                    new[]
                    {
                        bidder.Name,
                        BundleText.Format(award.Bundle.ToCore(), catalogue),
                        Terminal.Money(award.Value),
                        Terminal.Money(award.Payment),
                    }
                ),
            ]
        );
    }

    public static string Describe(V1.Event e, V1.AuctionSpec spec) =>
        e.KindCase switch
        {
            Kind.RoundOpened =>
                $"round {e.RoundOpened.Round} opened {(e.RoundOpened.Supplementary ? "for supplementary bids" : $"with {e.RoundOpened.Queries.Sum(list => list.Queries.Count)} queries")}",
            Kind.ReportsReceived when e.ReportsReceived.Submission is var sent =>
                $"{spec.Bidders[e.ReportsReceived.Bidder].Name} sent {sent.Answers.Count} answers and {sent.Bids.Count} bids{(sent.Confirm ? ", and confirmed" : "")}",
            Kind.RoundClosed =>
                $"round {e.RoundClosed.Round} closed{(e.RoundClosed.ByDeadline ? " at its deadline" : "")}",
            Kind.RoundExtended =>
                $"deadline moved to {Time(e.RoundExtended.Deadline)}{(e.RoundExtended.OutageEnd is null ? "" : " after an outage")}",
            Kind.Cancelled => $"cancelled: {e.Cancelled.Reason}",
            Kind.Failed => $"failed: {e.Failed.Reason}",
            _ => e.KindCase.Spelling(),
        };
}
