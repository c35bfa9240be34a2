using Google.Protobuf;

namespace Ica.Orchestrator.Auctions;

/// <summary>
/// A place in a history. The number alone does not identify it: a database that went back gives numbers out again.
/// </summary>
internal sealed record Mark(long Number, ByteString Hash)
{
    /// <summary>The place before the first event.</summary>
    public static Mark Start { get; } = new(0, ByteString.Empty);
}
