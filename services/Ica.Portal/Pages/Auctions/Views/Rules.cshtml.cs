using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Pages.Auctions.Views;

internal sealed class RulesPage : SalePage
{
    public TextTable[] Tables { get; private set; } = [];

    public void OnGet() => Tables = SaleSummary.Of(new() { Auction = Sale }).Tables;
}
