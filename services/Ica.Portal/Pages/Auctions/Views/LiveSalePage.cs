using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Portal.Live;
using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Views;

/// <summary>A page that follows its sale by itself.</summary>
internal abstract class LiveSalePage : SalePage
{
    public override Following Following => new($"{SalePath}/changes", VersionOf(Sale), Stage);

    /// <summary>When this changes, the page is loaded again.</summary>
    protected virtual string Stage => "sale";

    protected SaleHistory History => new(Auctions, Sale.Id);

    /// <summary>The settlement's progress, the reason for a wait and the warnings change without an event.</summary>
    protected static string VersionOf(V1.Auction sale)
    {
        var changing = new V1.Auction
        {
            LastEvent = sale.LastEvent,
            Settlement = sale.Settlement,
            Reason = sale.Reason,
            Warnings = { sale.Warnings },
        };
        return Convert.ToHexString(SHA256.HashData(changing.ToByteArray()));
    }
}
