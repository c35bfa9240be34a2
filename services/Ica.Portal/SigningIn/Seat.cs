using System.Security.Cryptography;
using System.Text;

namespace Ica.Portal.SigningIn;

/// <summary>
/// One bidder's place in one auction. Each has its own address and cookie, so that two invitations in one browser
/// never mix. The address is no secret, and opens nothing without the cookie.
/// </summary>
internal sealed record Seat(string Id)
{
    private const int IdDigits = 12;

    public string Path => $"/bidder/{Id}";

    /// <param name="receipt">The hash that Submit gave.</param>
    public string ReceiptPath(string receipt) => $"{Path}/receipts/{receipt}";

    public static Seat Of(V1.BidderView view)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{view.AuctionId}/{view.Bidder}"));
        return new Seat(Convert.ToHexStringLower(hash)[..IdDigits]);
    }
}
