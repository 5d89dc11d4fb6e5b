namespace Plm.Dsl.Lowering;

/// <summary>The sets and arrays that have been built so far, by their symbols.</summary>
internal sealed class Workspace(ProblemBuilder model)
{
    private readonly Dictionary<Symbol, object> built = [];

    public ProblemBuilder Model => model;

    public bool Has(Symbol symbol) => built.ContainsKey(symbol);

    public void Add(Symbol symbol, object value) => built[symbol] = value;

    public IndexSet Set(SetSymbol set) => (IndexSet)built[set];

    public IndexSet[] Sets(ArraySymbol array) => System.Array.ConvertAll(array.Sets, Set);

    public LabelSet Labels(SetSymbol set) => (LabelSet)built[set];

    public ModelArray Array(ArraySymbol array) => (ModelArray)built[array];
}
