namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// A basis, as in the paper's section 5: a forest on the tasks and the supplies, in arrays of node length. Tasks come first. Each edge is
/// kept at the end that is further from the root.
/// </summary>
internal sealed class Forest
{
    public const int None = -1;

    private readonly EdgeTable edges;
    private readonly int[] firstChild;
    private readonly int[] nextSibling;
    private readonly int[] previousSibling;

    public Forest(EdgeTable edges, int taskCount, int supplyCount)
    {
        (this.edges, TaskCount, Count) = (edges, taskCount, taskCount + supplyCount);
        (Parent, Slot, firstChild, nextSibling, previousSibling) = (
            new int[Count],
            new int[Count],
            new int[Count],
            new int[Count],
            new int[Count]
        );
        (Flow, Gain, LogGain, FlowOfNeed) = (new double[Count], new double[Count], new double[Count], new double[Count]);
        Array.Fill(Parent, None);
        Array.Fill(firstChild, None);
        Array.Fill(nextSibling, None);
    }

    public int TaskCount { get; }

    public int Count { get; }

    public int[] Parent { get; }

    /// <summary>The edge to the parent, in the <see cref="EdgeTable"/>.</summary>
    public int[] Slot { get; }

    /// <summary>What that edge spends of its supply.</summary>
    public double[] Flow { get; }

    /// <summary>The node's multiplier over its parent's: E for a supply, and 1/E for a task. It turns the node's units into the parent's.</summary>
    public double[] Gain { get; }

    public double[] LogGain { get; }

    /// <summary>The change in the edge's flow that meets one unit of the node's need: 1/E for a task, and -1 for a supply.</summary>
    public double[] FlowOfNeed { get; }

    public bool IsAlone(int node) => Parent[node] == None && firstChild[node] == None;

    public int RootOf(int node)
    {
        while (Parent[node] != None)
            node = Parent[node];
        return node;
    }

    /// <summary>Lists a root's tree, each node after its parent. The buffer needs one spare place, so that the loop needs no branch.</summary>
    public Span<int> Tree(int root, int[] buffer)
    {
        var (first, next, count) = (firstChild, nextSibling, 1);
        buffer[0] = root;
        for (var k = 0; k < count; k++)
        {
            var (child, sibling) = (first[buffer[k]], next[buffer[k]]);
            buffer[count] = child;
            count += child != None ? 1 : 0;
            buffer[count] = sibling;
            count += sibling != None ? 1 : 0;
        }

        return buffer.AsSpan(0, count);
    }

    /// <summary>Hangs a root from a node of another tree.</summary>
    public void Attach(int root, int parent, int slot, double flow)
    {
        var (effect, logEffect) = (edges.EffectOf(slot), edges.LogEffectOf(slot));
        Link(root, parent, slot, flow, root < TaskCount ? 1 / effect : effect, root < TaskCount ? -logEffect : logEffect);
    }

    /// <summary>Deletes the edge to the node's parent.</summary>
    public void Cut(int node)
    {
        var (before, after) = (previousSibling[node], nextSibling[node]);
        (before == None ? ref firstChild[Parent[node]] : ref nextSibling[before]) = after;
        if (after != None)
            previousSibling[after] = before;
        Parent[node] = nextSibling[node] = None;
    }

    /// <summary>Turns round each edge on the way from the node to its root.</summary>
    public void MakeRoot(int node)
    {
        var (below, slot, flow, gain, logGain) = (None, 0, 0.0, 0.0, 0.0);
        while (node != None)
        {
            var (above, ownSlot, ownFlow, ownGain, ownLogGain) = (Parent[node], Slot[node], Flow[node], Gain[node], LogGain[node]);
            if (above != None)
                Cut(node);
            if (below != None)
                Link(node, below, slot, flow, 1 / gain, -logGain);
            (below, node, slot, flow, gain, logGain) = (node, above, ownSlot, ownFlow, ownGain, ownLogGain);
        }
    }

    private void Link(int node, int parent, int slot, double flow, double gain, double logGain)
    {
        (Parent[node], Slot[node], Flow[node], Gain[node], LogGain[node]) = (parent, slot, flow, gain, logGain);
        FlowOfNeed[node] = node < TaskCount ? gain : -1;
        (nextSibling[node], previousSibling[node]) = (firstChild[parent], None);
        if (firstChild[parent] != None)
            previousSibling[firstChild[parent]] = node;
        firstChild[parent] = node;
    }
}
