using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ica.Files;

/// <summary>
/// Passes on YAML's events, and stops at what must not be loaded: a repeated key, an unknown alias, and nesting or
/// aliases that would make a walk through the tree overflow the stack or take too long.
/// </summary>
internal sealed class GuardedParser(string text, string source, Action<string> warn) : IParser
{
    private const int NestingLimit = 32;

    /// <summary>Enough for the most goods to share the most labels and numbers.</summary>
    private const int MostValuesFromAliases = 1_000_000;

    private readonly Parser parser = new(new StringReader(text));
    private readonly Stack<Extent> open = new();
    private readonly Dictionary<AnchorName, Extent> anchored = [];
    private long valuesFromAliases;

    public ParsingEvent? Current { get; private set; }

    private string Place => $"{source}, line {Current!.Start.Line}";

    public bool MoveNext()
    {
        var hasMore = parser.MoveNext();
        Current = parser.Current;
        switch (Current)
        {
            case Scalar scalar:
                Read(scalar);
                break;
            case AnchorAlias alias:
                Follow(alias);
                break;
            case NodeEvent collection:
                Open(collection);
                break;
            case SequenceEnd or MappingEnd:
                Complete(open.Pop());
                break;
        }

        return hasMore;
    }

    /// <summary>The loader takes equal keys for a mistake, but a mapping may have several merge keys.</summary>
    private static Scalar WithTagOfItsOwn(Scalar key) =>
        new(key.Anchor, $"!merge-{key.Start.Index}", key.Value, key.Style, false, false, key.Start, key.End);

    private void Open(NodeEvent collection)
    {
        open.Push(new Extent(collection));
        Require.That(open.Count < NestingLimit, Place, "is nested too deeply");

        // An alias inside the collection would mean the collection itself, not an earlier node of that name.
        anchored.Remove(collection.Anchor);
    }

    private void Read(Scalar scalar)
    {
        if (open.TryPeek(out var parent) && parent.AwaitsKey)
            ClaimKey(scalar, parent);
        else if (UnquotedText.DoubtAbout(scalar, text) is { } doubt)
            warn($"{Place}: {doubt}");

        anchored.Remove(scalar.Anchor);
        Complete(new Extent(scalar));
    }

    private void ClaimKey(Scalar key, Extent mapping)
    {
        if (key.Value == MergeKeys.Key)
        {
            Current = WithTagOfItsOwn(key);
            return;
        }

        if (mapping.KeyLines.TryAdd(key.Value, key.Start.Line))
            return;

        var reason = $"{Require.Quote(key.Value)} is already set in line {mapping.KeyLines[key.Value]}";
        throw new InputException(Place, $"{reason}; remove one of the two, or start a list's next entry with a dash");
    }

    private void Follow(AnchorAlias alias)
    {
        if (!anchored.TryGetValue(alias.Value, out var target))
        {
            var reason = $"{Require.Quote($"*{alias.Value}")} names no anchor (&) that is complete before it";
            throw new InputException(Place, $"{reason}; correct its spelling, or put it in quotes if it is text");
        }

        valuesFromAliases += target.Values;
        Require.AtMost(valuesFromAliases, MostValuesFromAliases, Place, "values repeated by aliases");
        Require.That(open.Count + target.Depth < NestingLimit, Place, "is nested too deeply");
        AddToParent(target);
    }

    private void Complete(Extent node)
    {
        // An alias means the latest anchor of its name, which may lie inside this node.
        if (!node.Anchor.IsEmpty)
            anchored.TryAdd(node.Anchor, node);
        AddToParent(node);
    }

    private void AddToParent(Extent node)
    {
        if (open.TryPeek(out var parent))
            parent.Add(node);
    }

    /// <summary>How large a node is with its aliases written out.</summary>
    private sealed class Extent(NodeEvent start)
    {
        /// <summary>A long text counts as several values.</summary>
        private const int CharactersPerValue = 100;

        private int children;

        public AnchorName Anchor => start.Anchor;

        public long Values { get; private set; } =
            1 + (start is Scalar text ? text.Value.Length / CharactersPerValue : 0);

        public int Depth { get; private set; }

        public Dictionary<string, long> KeyLines => field ??= [];

        public bool AwaitsKey => start is MappingStart && int.IsEvenInteger(children);

        public void Add(Extent child)
        {
            children++;
            Values += child.Values;
            Depth = Math.Max(Depth, child.Depth + 1);
        }
    }
}
