using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Storage;

/// <summary>A history as it is stored: each event's bytes, with a hash that covers all events up to it.</summary>
internal static class Chain
{
    /// <summary>The link that would follow this history.</summary>
    public static V1.ChainedEvent Link(this History history, ByteString payload) =>
        new() { Payload = payload, Hash = HashAfter(history.Head, payload) };

    public static bool Follows(this V1.ChainedEvent link, Mark previous) =>
        link.Hash == HashAfter(previous, link.Payload);

    public static History Apply(this History history, V1.ChainedEvent link) => history.ApplyStored(link.ToRecorded());

    /// <summary>Takes an event with its amounts as they are stored.</summary>
    public static History ApplyStored(this History history, RecordedEvent stored) =>
        history.Apply(stored with { Event = history.Restate(stored.Event) });

    public static RecordedEvent ToRecorded(this V1.ChainedEvent link) =>
        V1.Event.Parser.ParseFrom(link.Payload).ToDomain(link.Hash);

    private static ByteString HashAfter(Mark previous, ByteString payload) =>
        ByteString.CopyFrom(SHA256.HashData([.. previous.Hash.Span, .. payload.Span]));
}
