using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>Leaves a statement whose mistake has been reported.</summary>
internal sealed class AbandonedException : Exception;

/// <summary>The indices that a point of the model can name. One name may stand for a whole tuple.</summary>
internal sealed class Scope(Scope? outer, string name, Index[]? indices)
{
    public static Scope Empty { get; } = new(null, "", null);

    public IEnumerable<string> Names => outer is null ? [] : outer.Names.Append(name);

    public Index[]? Find(string wanted) => wanted == name ? indices : outer?.Find(wanted);
}

/// <summary>What binding has found so far: names, places and steps.</summary>
internal sealed class BindingContext(
    SourceText source,
    DiagnosticBag diagnostics,
    IEnumerable<DeclarationSyntax> declarations,
    Action checkpoint
)
{
    private readonly ILookup<string, Token> declared = declarations.ToLookup(
        declaration => declaration.Name.Text,
        declaration => declaration.Name
    );
    private readonly List<int> places = [];
    private readonly Dictionary<long, int> placeOfSpan = [];
    private readonly Dictionary<(SetSymbol, int), Index> axes = [];
    private readonly Dictionary<(SetSymbol, int), SetSymbol> projections = [];
    private readonly HashSet<string> broken = [];
    private readonly HashSet<Symbol> uses = [];
    private TextSpan statement;

    public OrderedDictionary<string, Symbol> Symbols { get; } = [];

    public List<Step> Steps { get; } = [];

    public Action Checkpoint => checkpoint;

    public int[] Places => [.. places];

    public static string Describe(Symbol symbol) =>
        symbol switch
        {
            SetSymbol => "a set",
            ChoiceSymbol => "a member of a set",
            ArraySymbol { Kind: ArrayKind.Variable } => "a variable",
            ArraySymbol { Kind: ArrayKind.Definition } => "an expression",
            _ => "a parameter",
        };

    /// <summary>Binds every item before it gives up, so that each reports its own mistake.</summary>
    public static TResult[] BindAll<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> bind)
    {
        var (results, failures) = (new List<TResult>(items.Count), 0);
        for (var k = 0; k < items.Count && failures < 20; k++)
        {
            try
            {
                results.Add(bind(items[k]));
            }
            catch (AbandonedException)
            {
                failures++;
            }
        }

        return failures == 0 ? [.. results] : throw new AbandonedException();
    }

    public int Place(TextSpan span)
    {
        var key = ((long)span.Start << 32) | (uint)span.Length;
        if (placeOfSpan.TryAdd(key, placeOfSpan.Count))
        {
            places.Add(span.Start);
            places.Add(span.Length);
        }

        return placeOfSpan[key];
    }

    public TextSpan SpanOf(int place) => new(places[2 * place], places[(2 * place) + 1]);

    public string Excerpt(TextSpan span) => source.Excerpt(span);

    public string Quote(TextSpan span) => $"`{source.Excerpt(span)}`";

    public int LineOf(TextSpan span) => source.LineOf(span.Start);

    public void Report(Rule rule, TextSpan span, string message) => diagnostics.Add(rule, span, message);

    public AbandonedException Fail(Rule rule, TextSpan span, string message)
    {
        Report(rule, span, message);
        return new();
    }

    public void Begin(TextSpan span)
    {
        statement = span;
        uses.Clear();
    }

    /// <summary>Adds a step that depends on all that its statement has named so far.</summary>
    public void Add(Step step)
    {
        Steps.Add(step with { Uses = [.. uses], Statement = statement });
        if (step.Defines is { } symbol)
            uses.Add(symbol);
    }

    public void MarkBroken(string name) => broken.Add(name);

    public bool IsKnown(string name) => Symbols.ContainsKey(name) || broken.Contains(name);

    /// <summary>A name that is unknown is reported once, however often it is used.</summary>
    public Symbol Resolve(Token name, Scope scope, string advice = "", bool suggestsSets = true)
    {
        if (Symbols.TryGetValue(name.Text, out var symbol))
        {
            uses.Add(symbol);
            return symbol;
        }

        if (!broken.Add(name.Text))
            throw new AbandonedException();
        if (declared[name.Text].FirstOrDefault() is { } later)
        {
            throw Fail(
                Rule.UnknownName,
                name.Span,
                later.Span.Start < statement.End
                    ? $"{Text.Code(name.Text)} is used in its own declaration."
                    : $"{Text.Code(name.Text)} is used before its declaration on line {LineOf(later.Span)}. Move the declaration up."
            );
        }

        var suggestion = Text.DidYouMean(
            name.Text,
            scope.Names.Order(StringComparer.Ordinal).Concat(Symbols.Keys.Where(known => suggestsSets || Symbols[known] is not SetSymbol))
        );
        throw Fail(Rule.UnknownName, name.Span, $"{Text.Code(name.Text)} is not declared.{(suggestion == "" ? advice : suggestion)}");
    }

    public SetSymbol ResolveSet(Token name) =>
        Resolve(name, Scope.Empty, $" Declare it with `set {Text.Shorten(name.Text)};`.") switch
        {
            SetSymbol set => set,
            var other => throw Fail(Rule.WrongKind, name.Span, $"A set is needed here, but {Text.Code(name.Text)} is {Describe(other)}."),
        };

    /// <summary>The index that a name stands for, if it stands for one.</summary>
    public Index[]? FindIndices(Token name, Scope scope) =>
        scope.Find(name.Text) is { } indices ? indices
        : Symbols.GetValueOrDefault(name.Text) is ChoiceSymbol ? [((ChoiceSymbol)Resolve(name, scope)).Index]
        : null;

    /// <summary>The unnamed index of a set. Arrays match because they share it; a set that occurs twice has a second.</summary>
    public Index Axis(SetSymbol set, int occurrence) =>
        axes.TryGetValue((set, occurrence), out var axis) ? axis : axes[(set, occurrence)] = new(set.Name, set);

    /// <summary>The frame of an array over these sets.</summary>
    public Frame FrameOf(IEnumerable<SetSymbol> sets)
    {
        var (all, tuples) = (new List<Index>(), new List<Extent>());
        foreach (var set in sets)
        {
            foreach (var axis in set.Axes)
                all.Add(Axis(axis, all.Count(earlier => earlier.Set == axis)));
            if (set.HasTuples)
                tuples.Add(new(set, [.. all[^set.Axes.Length..]]));
        }

        return new([.. all], [.. tuples]);
    }

    /// <summary>Makes the set of the tuples that the indices take in the loops.</summary>
    public SetSymbol Derive(string name, TextSpan span, Loop[] loops, Index[] indices)
    {
        var set = new SetSymbol(name, Place(span), SetKind.Derived, [.. indices.Select(index => index.Set)]);
        Add(new DerivedSetStep(set, loops, indices));
        return set;
    }

    /// <summary>The tuples of a set without one of their indices. It is made once, so that two sums over it have the same cells.</summary>
    public SetSymbol Project(Extent extent, Index[] kept, TextSpan span)
    {
        var key = (extent.Set, Array.FindIndex(extent.Indices, index => !kept.Contains(index)));
        if (!projections.TryGetValue(key, out var set))
            projections[key] = set = Derive(extent.Set.Name, span, new Frame(extent.Indices, [extent]).Loops(), kept);
        uses.Add(set);
        return set;
    }
}
