using System.Reflection;

namespace Plm.Runtime.Reporting;

/// <summary>The catalogue of diagnostics. A code keeps its meaning for good, and each has an entry in docs/diagnostics.md.</summary>
internal sealed record Rule(string Code, string Title, Severity Severity = Severity.Error)
{
    public static readonly Rule BadCharacter = new("PLM1001", "Text that is not part of the language");
    public static readonly Rule Syntax = new("PLM1002", "Syntax error");
    public static readonly Rule MissingSemicolon = new("PLM1003", "Missing semicolon");
    public static readonly Rule StatementOrder = new("PLM1004", "A statement is missing or out of place");
    public static readonly Rule NotLinearProgram = new("PLM1005", "Not a linear or mixed-integer program");

    public static readonly Rule UnknownName = new("PLM2001", "Unknown name");
    public static readonly Rule DuplicateName = new("PLM2002", "A name is declared twice");
    public static readonly Rule WrongKind = new("PLM2003", "The wrong kind of thing");
    public static readonly Rule WrongCount = new("PLM2004", "The wrong number of subscripts, arguments or values");
    public static readonly Rule IndexMismatch = new("PLM2005", "Indices do not match");
    public static readonly Rule FreeIndex = new("PLM2006", "An index is left free");
    public static readonly Rule AmbiguousProduct = new("PLM2007", "A product has two readings");
    public static readonly Rule NeedsConstant = new("PLM2008", "A variable where a constant is needed");
    public static readonly Rule NonlinearConstraint = new("PLM2009", "A constraint is not linear");
    public static readonly Rule BadRelation = new("PLM2010", "A relation that cannot be used here");
    public static readonly Rule IndexTwice = new("PLM2011", "A set is both named and left free", Severity.Warning);
    public static readonly Rule IndexReused = new("PLM2012", "A sum reuses an index that is bound already", Severity.Warning);
    public static readonly Rule WrongWay = new("PLM2013", "A term is on the wrong side of a constraint");

    public static readonly Rule UnreadableData = new("PLM3001", "A data file cannot be read");
    public static readonly Rule BadColumns = new("PLM3002", "Columns do not fit the model");
    public static readonly Rule BadValue = new("PLM3003", "A value cannot be read");
    public static readonly Rule ConflictingData = new("PLM3004", "A cell is given twice");
    public static readonly Rule MissingValue = new("PLM3005", "A value is missing");
    public static readonly Rule OutsideLimit = new("PLM3006", "A value is outside its limits");
    public static readonly Rule NotAMember = new("PLM3007", "Not a member of the set");
    public static readonly Rule Undefined = new("PLM3008", "Arithmetic with no value");
    public static readonly Rule TooLarge = new("PLM3009", "A size limit is passed");
    public static readonly Rule IgnoredData = new("PLM3010", "Data is not used", Severity.Warning);
    public static readonly Rule BadSetting = new("PLM3011", "A name that data cannot set");
    public static readonly Rule DoubtfulData = new("PLM3012", "Data may not mean what it is read as", Severity.Warning);
    public static readonly Rule TotalRow = new("PLM3013", "A row is a total");

    public static readonly Rule Refuted = new("PLM4001", "The objective is not pseudolinear");
    public static readonly Rule Unproven = new("PLM4002", "The objective is not proven pseudolinear");
    public static readonly Rule SignChange = new("PLM4003", "A denominator changes sign");
    public static readonly Rule ZeroDenominator = new("PLM4004", "A denominator is always zero");
    public static readonly Rule OutsideClass = new("PLM4005", "A term does not belong in the declared class");
    public static readonly Rule Unfinished = new("PLM4006", "The check did not finish");
    public static readonly Rule MethodMisfit = new("PLM4007", "The method does not fit the model");
    public static readonly Rule NotExportable = new("PLM4008", "The model has no linear program to export");
    public static readonly Rule NegativeCharge = new("PLM4009", "A charge is negative");
    public static readonly Rule NotConcave = new("PLM4010", "A cost is not concave in one quantity");
    public static readonly Rule NegativeQuantity = new("PLM4011", "A charged quantity can be negative");
    public static readonly Rule NotAnAllocation = new("PLM4012", "The model is not an allocation");
    public static readonly Rule ForcedCharge = new("PLM4013", "A ratio constraint rules out making nothing", Severity.Warning);
    public static readonly Rule FragileExport = new("PLM4020", "Another solver may get another optimum", Severity.Warning);

    public static readonly Rule ClassNameTaken = new("PLM5001", "Two models would generate the same class");
    public static readonly Rule CompilerUnfit = new("PLM5002", "The compiler cannot load the generator");

    public static readonly Rule UnknownField = new("PLM6001", "A request has a field that is not known", Severity.Warning);

    public static IReadOnlyList<Rule> All { get; } =
    [
        BadCharacter,
        Syntax,
        MissingSemicolon,
        StatementOrder,
        NotLinearProgram,
        UnknownName,
        DuplicateName,
        WrongKind,
        WrongCount,
        IndexMismatch,
        FreeIndex,
        AmbiguousProduct,
        NeedsConstant,
        NonlinearConstraint,
        BadRelation,
        IndexTwice,
        IndexReused,
        WrongWay,
        UnreadableData,
        BadColumns,
        BadValue,
        ConflictingData,
        MissingValue,
        OutsideLimit,
        NotAMember,
        Undefined,
        TooLarge,
        IgnoredData,
        BadSetting,
        DoubtfulData,
        TotalRow,
        Refuted,
        Unproven,
        SignChange,
        ZeroDenominator,
        OutsideClass,
        Unfinished,
        MethodMisfit,
        NotExportable,
        NegativeCharge,
        NotConcave,
        NegativeQuantity,
        NotAnAllocation,
        ForcedCharge,
        FragileExport,
        ClassNameTaken,
        CompilerUnfit,
        UnknownField,
    ];

    /// <summary>Where the manual's pages are: the address that the packages were built with, or else their own folder.</summary>
    public static string ManualBase =>
        field ??= typeof(Rule).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().FirstOrDefault(found => found.Key == "PlmHelpBase")
            is { Value: { } address }
            ? $"{address.TrimEnd('/')}/"
            : "docs/";

    public static string HelpLink(string code) => $"{ManualBase}diagnostics.md#{code.ToLowerInvariant()}";

    public Diagnostic At(Location location, string message) => new(Code, Severity, location, message);

    public ModelException Fail(Location location, string message) => new(At(location, message));
}
