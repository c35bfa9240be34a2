namespace Ica.Core;

/// <summary>What a bidder says a bundle is worth.</summary>
internal readonly record struct Report(Bundle Bundle, double Value);
