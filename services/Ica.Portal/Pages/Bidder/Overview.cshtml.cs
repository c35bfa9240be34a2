namespace Ica.Portal.Pages.Bidder;

internal sealed class OverviewPage : BidderPage;
