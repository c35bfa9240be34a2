using System.Text;
using Ica.Contracts.Signatures;
using Ica.Files;
using Ica.Portal.Records;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

internal sealed class ResultPage : BidderPage
{
    /// <summary>Null unless the sale has an outcome.</summary>
    public OwnResult? Result => View.Award is null ? null : new OwnResult(View);

    public IActionResult OnGet() => Page();

    public IActionResult OnGetRecord()
    {
        if (View.Signing?.FinalRecord is not ([_, ..] and var record))
            return NotFound();

        var name = SignedFiles.NameOf(SignedFile.Verify(record).Statement);
        return File(Encoding.UTF8.GetBytes(record), "text/plain; charset=utf-8", name);
    }
}
