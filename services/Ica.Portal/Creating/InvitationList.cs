using Ica.Files;
using Ica.Portal.Safety;
using Ica.Portal.SigningIn;

namespace Ica.Portal.Creating;

internal sealed record InvitedBidder(string Name, string Link);

/// <summary>Links that were just made. The server keeps no token, so only this one response can show them.</summary>
internal sealed record InvitationList(string AuctionId, Wording Words, IReadOnlyList<InvitedBidder> Bidders)
{
    /// <summary>Whether the links name this computer, and so lead nowhere from another.</summary>
    public bool AreLocal { get; private init; }

    public string FileName => $"invitations-{AuctionId}.csv";

    public string Csv =>
        Spreadsheet.CsvText([Words.Bidder, "link"], Bidders.Select(bidder => new[] { bidder.Name, bidder.Link }));

    public static InvitationList Of(V1.Auction sale, IEnumerable<V1.BidderToken> tokens, HttpRequest request)
    {
        var bidders = tokens.Select(token => new InvitedBidder(token.Bidder, Invitation.Link(request, token.Token)));
        return new(sale.Id, Wording.Of(sale.Spec.Direction), [.. bidders])
        {
            AreLocal = HostCheck.NamesLoopback(request),
        };
    }
}
