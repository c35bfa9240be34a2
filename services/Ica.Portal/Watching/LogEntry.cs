using Ica.Files;
using Ica.Portal.Records;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>An event in words, with who caused it and why.</summary>
internal sealed record LogEntry(long Number, DateTimeOffset Time, string Actor, string What)
{
    /// <summary>Up to this many events, from the one with the given number backwards.</summary>
    public static async Task<LogEntry[]> ReadAsync(SaleHistory history, V1.AuctionSpec spec, long newest, int count)
    {
        var links = await history.ReadAsync(Math.Max(1, newest - count + 1), newest);
        return [.. links.Select(link => Of(SaleHistory.EventOf(link), spec)).Reverse()];
    }

    private static LogEntry Of(V1.Event entry, V1.AuctionSpec spec)
    {
        var what = entry.ReportsReceived is { } received
            ? Describe(received, spec)
            : AuctionText.WhatHappened(entry, spec);
        var startsWithName =
            (entry.ReportsReceived, entry.TokenReissued, entry.ExtensionRightsUsed) is not (null, null, null);
        var sentence = startsWithName ? what : Wording.Title(what);

        // The sentence about a bidder's own submission names it already.
        var actor = entry.Actor is { Role: not V1.Role.Bidder } other ? other.Name : "";
        return new(entry.Number, entry.Time.ToDateTimeOffset(), actor, sentence);
    }

    private static string Describe(V1.ReportsReceived received, V1.AuctionSpec spec)
    {
        var bidder = spec.Bidders[received.Bidder].Name;
        var contents = SubmissionText.Summary(received.Submission, whose: "its");
        var entry = received.ByAuctioneer ? $"; entered by the auctioneer: {received.Reason}" : "";
        return $"{bidder} sent {contents}{entry}";
    }
}
