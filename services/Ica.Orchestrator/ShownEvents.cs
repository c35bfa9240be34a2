namespace Ica.Orchestrator;

/// <summary>Compares the readable half of an export with the events in its chain.</summary>
internal sealed class ShownEvents(V1.AuctionExport export)
{
    /// <summary>
    /// An earlier release of `ica` cannot show actors, and the first cannot show the rules' version. Its export is
    /// whole all the same, since the chain holds them.
    /// </summary>
    private readonly bool isFromEarlierClient =
        export.FinalRecord.Length == 0 && export.Events.All(shown => shown.Actor is null);

    public bool Matches(V1.Event shown, V1.Event stored)
    {
        if (!isFromEarlierClient)
            return stored.Equals(shown);

        var known = stored.Clone();
        known.Actor = null;
        if (known.Created is not null && shown.Created is { RulesVersion: 0 })
            known.Created.RulesVersion = 0;

        return known.Equals(shown);
    }
}
