using System.Text;
using Google.Protobuf.WellKnownTypes;
using Ica.Files;

namespace Ica.Portal.Creating;

/// <summary>Turns a form into a specification with the readers of auction files, and collects their remarks.</summary>
internal sealed class SaleReader(SaleForm form)
{
    public const string SettingsSource = "Further settings";

    private const string PastedSource = "The pasted table";

    private readonly List<string> warnings = [];
    private readonly List<string> notes = [];

    /// <summary>What was left out or doubted.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What was inferred.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>What messages call an uploaded file.</summary>
    public static string SourceOf(string? fileName) => $"The file {fileName}";

    public V1.AuctionSpec Read()
    {
        var dialect = ChosenDialect();
        var spec = ReadSettings(dialect);

        AddTerms(spec);
        AddGoods(spec, dialect);
        AddBidders(spec);
        TypedNames.SplitLists(spec);
        return spec;
    }

    private static string[] Lines(string? text) =>
        (text ?? "").Split(['\n', '\r'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A column of a spreadsheet is pasted with line ends, and a row with tabs.</summary>
    private static string[] NamesIn(string? text)
    {
        var lines = Lines(text);
        var isTable = lines.Length > 1 && lines.Any(line => line.Contains('\t', StringComparison.Ordinal));
        Require.That(!isTable, "Names", "several columns were pasted; paste only the one with the names");

        var cells = lines.SelectMany(line => line.Split('\t'));
        return [.. cells.Select(TableFile.Tidy).Where(name => name is not "")];
    }

    private Dialect ChosenDialect() =>
        new(form.Mark, form.Encoding?.Trim())
        {
            Columns = new(Lines(form.Columns)),
            Warn = doubt => warnings.Add(PlainWords.Of(doubt)),
            Note = inference => notes.Add(PlainWords.Of(inference)),
        };

    private V1.AuctionSpec ReadSettings(Dialect dialect)
    {
        if (string.IsNullOrWhiteSpace(form.Settings))
            return new();

        var text = TextFile.Decode(Encoding.UTF8.GetBytes(form.Settings), SettingsSource, codePage: null);
        return AuctionFile.ReadSettings(text, SettingsSource, dialect);
    }

    private void AddTerms(V1.AuctionSpec spec)
    {
        spec.Name = Settle("name", TableFile.Tidy(form.Name ?? ""), spec.Name, unset: "");
        spec.Direction = Settle("choice to sell or buy", form.Direction, spec.Direction, unset: default);
        spec.Mechanism = Settle("mechanism", form.Mechanism, spec.Mechanism, unset: default);
        spec.PaymentRule = Settle("payment rule", form.PaymentRule, spec.PaymentRule, unset: default);
        spec.RoundLength = Settle("length of a round", ReadRoundLength(), spec.RoundLength, unset: null);
        spec.RequiresApproval |= form.RequiresApproval;
        spec.Signed |= form.IsSigned;
        Require.That(spec.Name is not "", "", "give the sale a name");
    }

    /// <summary>Where the further settings and a field differ, the settings hold.</summary>
    private T Settle<T>(string term, T inField, T inSettings, T unset)
    {
        if (Equals(inSettings, unset))
            return inField;

        var isOverruled = !Equals(inField, unset) && !Equals(inField, inSettings);
        if (isOverruled)
            warnings.Add($"The further settings replace the {term} in the form.");
        return inSettings;
    }

    private Duration? ReadRoundLength()
    {
        if (string.IsNullOrWhiteSpace(form.RoundLength))
            return null;

        var hasUnit = NumberText.Real(form.RoundLength) is null;
        if (hasUnit && DurationText.Parse(form.RoundLength) is { } length)
            return length.ToDuration();

        var reason = $"write {Require.Quote(form.RoundLength)} as a number with a unit, such as 30 minutes or 2 days";
        throw new InputException("Length of a round", reason);
    }

    private void AddGoods(V1.AuctionSpec spec, Dialect dialect)
    {
        var isUploaded = form is { UsesFile: true, FileContent: not null };
        var isPasted = !string.IsNullOrWhiteSpace(form.PastedGoods);
        var isInSettings = spec.Catalogue is not null || spec.Simulation is not null;
        Require.That(isUploaded || isPasted || isInSettings, "Goods", "upload a table, or paste one");
        Require.That(!(isUploaded && isPasted), "Goods", "there is both a file and a pasted table; keep one of them");
        if (!isUploaded && !isPasted)
            return;

        Require.That(spec.Catalogue is null, "Goods", "are both in a table and in the further settings; keep one");
        spec.Catalogue = isUploaded
            ? CatalogueFile.ReadFor(spec, form.FileContent!, SourceOf(form.FileName), dialect)
            : CatalogueFile.ReadFor(spec, Encoding.UTF8.GetBytes(form.PastedGoods!), PastedSource, dialect);
    }

    /// <summary>The further settings may say more about a listed bidder, such as its deposit.</summary>
    private void AddBidders(V1.AuctionSpec spec)
    {
        var names = NamesIn(form.Bidders);
        if (names is [])
            return;
        if (names is [var only] && only.AsSpan().ContainsAny(',', ';'))
            warnings.Add($"{Require.Quote(only)} is read as one name. If it is several, put each on its own line.");

        var listed = names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var described = new Dictionary<string, V1.Bidder>(StringComparer.OrdinalIgnoreCase);
        foreach (var bidder in spec.Bidders)
        {
            var name = Require.Quote(bidder.Name);
            Require.That(listed.Contains(bidder.Name), SettingsSource, $"{name} is not in your list of names");

            var isFirstMention = described.TryAdd(bidder.Name, bidder);
            Require.That(isFirstMention, SettingsSource, $"{name} is described twice");
        }

        spec.Bidders.Clear();
        spec.Bidders.AddRange(names.Select(name => described.GetValueOrDefault(name) ?? new() { Name = name }));
    }
}
