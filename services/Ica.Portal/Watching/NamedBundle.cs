using Ica.Files;

namespace Ica.Portal.Watching;

/// <summary>A bundle in words. A long one is folded away behind its size.</summary>
internal sealed class NamedBundle(Bundle bundle, Catalogue catalogue)
{
    private const int MostGoodsInLine = 20;

    public bool IsLong => bundle.Goods.Length > MostGoodsInLine;

    public string Summary => $"{Counted.Of(bundle.Size, "unit")} of {Counted.Of(bundle.Goods.Length, "good")}";

    public string Text => BundleText.Display(bundle, catalogue);
}
