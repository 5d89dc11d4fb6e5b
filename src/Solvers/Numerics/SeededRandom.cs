namespace Plm.Solvers.Numerics;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, its sequence is the same on every runtime, so runs repeat exactly.</summary>
internal sealed class SeededRandom(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(seed);

    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    /// <summary>A number in [0, 1) that depends only on the key, and looks uniform.</summary>
    public static double Uniform(ulong key) => (Mix(key) >> 11) / (double)(1UL << 53);

    public double NextDouble() => Uniform(state += Increment);

    public int Next(int count) => (int)(NextDouble() * count);
}
