using System.Text.Json;
using Ica.Cli.Purchases;
using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands;

/// <summary>Prints the solution of a request's first problem.</summary>
internal sealed class SolutionPrinter(Terminal terminal, V1.SolveRequest request, V1.SolveResponse response)
{
    private readonly Catalogue catalogue = request.Catalogue.ToCore();
    private readonly V1.Solution solution = response.Solutions[0];

    public bool IsInterrupted { get; init; }

    /// <summary>Set if the response is that of a purchase.</summary>
    public CostResponse? Purchase { get; init; }

    private Wording Words => Purchase is null ? Wording.Sale : Wording.Purchase;

    private bool IsOptimal => solution.Termination == V1.Termination.Optimal;

    private bool LacksAskedPayments => request.Problems[0].PaymentRule != default && !solution.HasPayments;

    private int Decimals { get; } = DecimalsOf(response.Solutions[0]);

    public void Print(bool json)
    {
        if (LacksAskedPayments)
        {
            var advice = IsInterrupted ? "" : " Raise --time-limit, or add --prove.";
            var reason = Purchase?.WhyNoPayments ?? $"they need proven optima, with and without each winner.{advice}";
            terminal.Say($"No payments: {reason}");
        }

        if (json)
        {
            PrintJson();
            return;
        }

        PrintWinners();
        terminal.Line();
        if (Purchase?.Summary is { } summary)
            PrintPurchase(summary);
        terminal.Line(Summary());
        terminal.Say($"{response.Seconds:F3} s");
    }

    private static int DecimalsOf(V1.Solution solution)
    {
        var amounts = solution.Awards.SelectMany(award => new[] { award.Value, award.Payment });
        return Money.DecimalsFor(amounts.Append(solution.Value));
    }

    private string Format(double amount) => Money.FormatWith(Decimals, amount);

    private IEnumerable<NamedAward> Winners()
    {
        var awards = solution.Awards.Select((award, bidder) => NamedAward.Of(NameOf(bidder), award));
        return awards.Where(award => !award.Bundle.IsEmpty);
    }

    private string NameOf(int bidder)
    {
        var name = request.Bidders[bidder].Name;
        return name is "" ? bidder.ToString() : name;
    }

    private void PrintJson()
    {
        var winners = Winners()
            .Select(winner => new
            {
                winner.Bidder,
                Bundle = BundleText.Counts(winner.Bundle, catalogue),
                winner.Value,
                Payment = solution.HasPayments ? winner.Payment : (double?)null,
            });
        var document = new
        {
            solution.Value,
            Bound = solution.HasBound ? solution.Bound : (double?)null,
            Optimal = IsOptimal,
            Termination = solution.Termination.Spelling(),
            Method = solution.Method.Spelling(),
            response.Seconds,
            Winners = winners,
        };

        var fields = JsonSerializer.SerializeToNode(document, Terminal.JsonOptions)!;
        if (Purchase?.Summary is { } summary)
            fields["elsewhere"] = JsonSerializer.SerializeToNode(BundleText.Counts(summary.Elsewhere, catalogue));
        terminal.Json(fields);
    }

    private void PrintPurchase(PurchaseSummary summary)
    {
        if (solution.HasPayments)
            terminal.Line(summary.PaymentsInWords);
        if (!summary.Elsewhere.IsEmpty)
            terminal.Line(summary.ElsewhereInWords);
    }

    private void PrintWinners()
    {
        string[] headers = [Wording.Title(Words.Bidder), "Bundle", $">{Wording.Title(Words.Value)}", ">Payment"];
        var shownColumns = solution.HasPayments ? Range.All : ..^1;
        terminal.Table(headers[shownColumns], Winners().Select(winner => Row(winner)[shownColumns]));
    }

    private string[] Row(NamedAward winner)
    {
        var bundle = BundleText.Format(winner.Bundle, catalogue);
        return [winner.Bidder, bundle, Format(winner.Value), Format(winner.Payment)];
    }

    private string Summary()
    {
        var bound = solution.HasBound && !IsOptimal ? $", bound {Format(solution.Bound)}" : "";
        var size = $"{Counted.Of(request.Bidders.Count, Words.Bidder)} and {Counted.Of(catalogue.Count, "good")}";
        return $"{Total()} ({solution.Termination.Spelling()}{bound}), by {solution.Method.Spelling()} among {size}";
    }

    private string Total()
    {
        if (solution.Awards.Count == 0)
            return "No allocation";

        if (Purchase is not null)
            return $"Total cost {Format(solution.Value)}";

        var total = $"Total {Format(solution.Value)}";
        var hasReservePrices = catalogue.ReservePrices.Any(price => price > 0);
        return hasReservePrices ? $"{total} above reserve prices" : total;
    }
}
