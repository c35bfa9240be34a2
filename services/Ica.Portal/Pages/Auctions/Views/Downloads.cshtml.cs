using System.Net.Mime;
using Ica.Portal.Watching;
using Ica.Reports.Auctions;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Views;

/// <summary>The files that `ica auction export` writes, byte for byte.</summary>
internal sealed class DownloadsPage : SalePage
{
    public const string ArchiveName = "all.zip";

    public ExportFile[] Files { get; private set; } = [];

    public async Task<IActionResult> OnGetAsync(string? name)
    {
        var history = new SaleHistory(Auctions, Sale.Id);
        var export = await ExportReader.ReadAsync(history.PageAfterAsync, GetSaleAsync);
        Files = [.. ExportFiles.Of(export)];

        if (name is null)
            return Page();
        if (name is ArchiveName)
            return File(SaleDownloads.Archive(Files), MediaTypeNames.Application.Zip, $"sale-{Sale.Id}.zip");

        return Files.FirstOrDefault(file => file.Name == name) is { } wanted
            ? File(SaleDownloads.Bytes(wanted), MediaTypeNames.Application.Octet, wanted.Name)
            : NotFound();
    }
}
