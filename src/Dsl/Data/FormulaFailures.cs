namespace Plm.Dsl.Data;

/// <summary>
/// What a spreadsheet shows in place of a formula's value. A workbook marks such cells, but a text file has only their spelling.
/// </summary>
internal static class FormulaFailures
{
    /// <summary>The text that stands for a formula without a saved value.</summary>
    public const string NotCalculated = "#NOT CALCULATED";

    /// <summary>In English, German, French, Spanish, Italian, Portuguese and Dutch.</summary>
    private const string Spellings =
        " #N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! #UNKNOWN! #EXTERNAL! #PYTHON!"
        + " #TIMEOUT! #GETTING_DATA #ERROR! #NV #BEZUG! #WERT! #ZAHL! #ÜBERLAUF! #VALEUR! #NOM? #NOMBRE! #NUL! #N/D #¡REF! #¡VALOR!"
        + " #¿NOMBRE? #¡DIV/0! #¡NUM! #RIF! #VALORE! #NOME? #VALOR! #NÚM! #N/B #VERW! #WAARDE! #NAAM? #DEEL/0! #GETAL! ";

    public static bool Includes(ReadOnlySpan<char> cell) =>
        cell is NotCalculated || (cell is ['#', ..] && Spellings.Contains($" {cell} ", StringComparison.Ordinal));
}
