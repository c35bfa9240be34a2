using ClosedXML.Excel;

namespace Ica.Tests.Cli;

public class WorkbookBundleTests
{
    [Fact]
    public async Task Each_line_of_a_cell_names_one_good()
    {
        using var scratch = new Scratch();
        using var workbook = new XLWorkbook();
        object[][] rows =
        [
            ["bidder", "bundle", "value"],
            ["Ann", "North Sea\nIrish Sea", 10],
            ["Bob", "Baltic Sea\nBlack Sea", 7],
        ];
        workbook.AddWorksheet().FirstCell().InsertData(rows);
        workbook.SaveAs(scratch["bids.xlsx"]);

        var solved = await Command.RunAsync("solve --json", scratch["bids.xlsx"]);

        var annsBundle = solved.Json.GetProperty("winners")[0].GetProperty("bundle");
        Assert.Equal(["North Sea", "Irish Sea"], annsBundle.EnumerateObject().Select(lot => lot.Name));
        Assert.Equal(17, solved.Json.GetProperty("value").GetDouble());
    }
}
