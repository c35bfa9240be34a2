using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Storage;

/// <summary>A history as it is stored: each event's bytes, with a hash that covers all events up to it.</summary>
internal static class Chain
{
    /// <summary>The link that would follow this history.</summary>
    public static V1.ChainedEvent Link(this History history, ByteString payload)
    {
        var hash = SHA256.HashData([.. history.LastHash.Span, .. payload.Span]);
        return new V1.ChainedEvent { Payload = payload, Hash = ByteString.CopyFrom(hash) };
    }

    public static History Apply(this History history, V1.ChainedEvent link)
    {
        var message = V1.Event.Parser.ParseFrom(link.Payload);
        return history.Apply(message.ToDomain(link.Hash));
    }
}
