using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Files;

namespace Ica.Portal.Creating;

/// <summary>A sale as its auctioneer typed it. It travels in the form from step to step.</summary>
internal sealed class SaleForm
{
    public const int LargestFileMegabytes = 10;

    private const int LargestFileBytes = LargestFileMegabytes << 20;

    /// <summary>Drawn when the empty form is shown.</summary>
    public string Id { get; set; } = Guid.NewGuid().ToString("N");

    public string? Name { get; set; }

    public V1.Direction Direction { get; set; } = V1.Direction.Sell;

    public string? PastedGoods { get; set; }

    /// <summary>The uploaded table, which a browser would not send a second time.</summary>
    public byte[]? FileContent { get; set; }

    public string? FileName { get; set; }

    public bool UsesFile { get; set; }

    /// <summary>One name on each line.</summary>
    public string? Bidders { get; set; }

    public V1.Mechanism Mechanism { get; set; } = V1.Mechanism.Offers;

    public string? RoundLength { get; set; }

    public V1.PaymentRule PaymentRule { get; set; } = V1.PaymentRule.Vcg;

    public bool RequiresApproval { get; set; }

    public bool IsSigned { get; set; }

    /// <summary>As in an auction file.</summary>
    public string? Settings { get; set; }

    public DecimalMark Mark { get; set; }

    public string? Encoding { get; set; }

    /// <summary>One choice on each line, such as units=Lots.</summary>
    public string? Columns { get; set; }

    public bool HasReadingChoices => Mark != DecimalMark.Unspecified || Encoding is not null || Columns is not null;

    public async Task KeepAsync(IFormFile upload, CancellationToken cancel)
    {
        var source = SaleReader.SourceOf(upload.FileName);
        Require.That(upload.Length > 0, source, "is empty");
        Require.That(
            upload.Length <= LargestFileBytes,
            source,
            $"is larger than {LargestFileMegabytes} MB; save the table of goods as a file of its own"
        );

        using var content = new MemoryStream();
        await upload.CopyToAsync(content, cancel);
        FileContent = content.ToArray();
        FileName = upload.FileName;
        UsesFile = true;
    }

    /// <summary>The same whenever this form sends this sale, so that a repeat starts nothing.</summary>
    public string RequestIdFor(V1.AuctionSpec spec)
    {
        var fingerprint = Convert.ToHexStringLower(SHA256.HashData(spec.ToByteArray()));
        return $"{Id}-{fingerprint}";
    }
}
