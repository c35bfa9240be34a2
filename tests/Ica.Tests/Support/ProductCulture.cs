using System.Globalization;
using System.Runtime.CompilerServices;

namespace Ica.Tests.Support;

/// <summary>The product runs with the invariant culture, so tests do too, whatever the machine's.</summary>
internal static class ProductCulture
{
    [ModuleInitializer]
    internal static void Use() => CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
}
