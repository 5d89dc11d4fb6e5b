namespace Plm;

/// <summary>Why a result is not at the point of the last pivot. Later versions may add reasons.</summary>
public enum MoveReason
{
    /// <summary>The method worked the point out directly, as when it needs no pivot, or looks for the start of a ray.</summary>
    Direct,

    /// <summary>A search found a better point after the last pivot, as the exact stage of the hospital method does.</summary>
    BetterPoint,

    /// <summary>The method went back to the best point that it had kept.</summary>
    BestKept,

    /// <summary>It is the same point with less rounding error. Only a solve that follows the changed values reports this.</summary>
    Rounding,
}
