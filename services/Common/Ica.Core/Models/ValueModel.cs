namespace Ica.Core.Models;

/// <summary>A function from bundles to money, as plain data.</summary>
internal abstract record ValueModel
{
    public abstract double Value(Bundle bundle);
}
