using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>What a receipt says was submitted, with the goods by name.</summary>
internal sealed class ReceiptTable(V1.SubmissionReceipt receipt)
{
    private const string OwnBid = "own";
    private const string Withdrawn = "withdrawn";

    private readonly Catalogue catalogue = new(receipt.Goods.Select(name => new Good(name)));
    private readonly ILookup<int, V1.Query> queries = receipt.Queries.ToLookup(query => query.Id);

    public TextTable Build()
    {
        var sent = receipt.Submission;
        string[][] rows =
        [
            .. sent.Answers.Select(AnswerRow),
            .. sent.Bids.Select(bid => Row(OwnBid, bid.Bundle, Money.AsStated(bid.Value))),
            .. sent.WithdrawnAnswers.Select(id => Row($"{id}", AskedBundle(id), Withdrawn)),
            .. sent.WithdrawnBids.Select(bundle => Row(OwnBid, bundle, Withdrawn)),
        ];
        var amount = Wording.Title(Wording.Of(receipt.Direction).Value);
        return new TextTable("Submitted", [">Query", "Bundle", $">{amount}"], rows);
    }

    private string[] AnswerRow(V1.Answer answer)
    {
        var query = $"{answer.QueryId}";
        return answer switch
        {
            { Demand: { } demand } => Row(query, demand, "at clock prices"),
            { Choice: { } choice } => Row(query, choice.Bundle ?? new(), Money.AsStated(choice.Value)),
            _ => Row(query, AskedBundle(answer.QueryId), Money.AsStated(answer.Value)),
        };
    }

    private V1.Bundle? AskedBundle(int queryId) => queries[queryId].FirstOrDefault()?.Bundle;

    private string[] Row(string query, V1.Bundle? bundle, string amount) =>
        [query, bundle is null ? "" : BundleText.Format(bundle.ToCore(), catalogue), amount];
}
