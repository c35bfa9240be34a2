namespace Ica.Orchestrator.Auctions;

/// <summary>How an outcome follows from bids. An auction is finished and audited by the rules it began with.</summary>
internal enum RulesVersion
{
    /// <summary>Bids are compared to 14 digits of their total, and payments are summed in floating point.</summary>
    Rounded = 1,

    /// <summary>Money is exact. A live sale refuses amounts that a double cannot carry in its unit.</summary>
    Exact = 2,

    /// <summary>Core payments are rounded into the core, and the optional rules of a sale may apply.</summary>
    Regulated = 3,

    Latest = Regulated,
}
