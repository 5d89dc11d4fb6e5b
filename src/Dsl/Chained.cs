namespace Plm.Dsl;

/// <summary>An operand of a sum or a product. One that inverts is subtracted, or divides.</summary>
internal sealed record Chained<T>(bool Inverts, T Operand);
