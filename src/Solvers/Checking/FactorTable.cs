using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

/// <summary>Gives proportional denominators one representative, in time proportional to their length.</summary>
internal sealed class FactorTable
{
    /// <summary>Forms that are proportional to within the tolerance fall in the same bucket or in adjacent ones.</summary>
    private const double BucketsPerOctave = 1e8;

    private readonly Dictionary<(int Columns, long Bucket), List<Divisor>> buckets = [];
    private int count;

    /// <summary>The representative, and the multiple of it that the form is.</summary>
    public (Divisor Divisor, double Factor) Intern(LinearForm form, DenominatorSign sign, int origin)
    {
        var (hash, size) = (0, 0.7 * Math.Abs(form.Constant));
        for (var k = 0; k < form.Count; k++)
            (hash, size) = ((hash * 31) + form.Columns[k], size + (Math.Abs(form.Coefficients[k]) * (1 + (k & 15))));
        var bucket = (long)(BucketsPerOctave * Math.Log2(size / Math.Abs(form.Coefficients[0])));
        for (var near = bucket - 1; near <= bucket + 1; near++)
        {
            foreach (var known in buckets.GetValueOrDefault((hash, near)) ?? [])
            {
                if (form.ProportionTo(known.Form) is { } factor)
                    return (known, factor);
            }
        }

        var divisor = new Divisor(count++, form.Times(sign.Sign), sign, origin);
        if (!buckets.TryAdd((hash, bucket), [divisor]))
            buckets[(hash, bucket)].Add(divisor);
        return (divisor, sign.Sign);
    }
}

/// <summary>A denominator, signed so that it is never negative, with the sign that it had as written.</summary>
internal sealed record Divisor(int Id, LinearForm Form, DenominatorSign Sign, int Origin);
