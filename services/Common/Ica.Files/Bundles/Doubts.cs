namespace Ica.Files;

/// <summary>The doubts about a column of bundles: the first example of each kind.</summary>
internal sealed class Doubts
{
    public const string IfOneGood = "if it is one good, put it in quotes or give --catalogue";
    public const string IfSeveralGoods = "if it is several, put commas between them";

    private readonly OrderedDictionary<string, string> examples = [];

    public IEnumerable<string> Sentences => examples.Select(doubt => $"{Require.Quote(doubt.Value)} {doubt.Key}");

    public static InputException OneOrSeveral(string text) =>
        new(
            "bundle",
            $"{Require.Quote(text)} could be one good or several; "
                + "put commas between the goods, put quotes around a single name, or give --catalogue"
        );

    public void Add(string example, string doubt) => examples.TryAdd(doubt, example);

    public void AddReadAsOneGood(string example) => Add(example, $"is read as one good; {IfSeveralGoods}");
}
