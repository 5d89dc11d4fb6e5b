using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>Chooses the sums of rows to round: single rows, paths of rows that cancel continuous columns, and rows of the tableau.</summary>
internal sealed class WholeCuts
{
    private const int LongestPath = 6;
    private const int LongestMixing = 30;
    private const int MostTableauRows = 100;

    /// <summary>In the simplex's units: a column or a row with less room than this is at its bound.</summary>
    private const double Tight = 1e-6;

    /// <summary>A tableau row's column must be at least this far from whole.</summary>
    private const double LeastFraction = 0.005;

    private readonly RelaxationProof proof;
    private readonly double[] units;
    private readonly Budget budget;
    private readonly Distances distances;
    private readonly RowRounding rounding;
    private readonly PathMixing mixing;
    private readonly List<Cut> implications;
    private readonly Line[] rows;
    private readonly SeededRandom random = new(6);
    private readonly SparseVector path;

    /// <summary>For each continuous column, the lines that have one other column, which is whole.</summary>
    private readonly List<Line>?[] ties;

    /// <summary>For each continuous column, its distance from its nearest bound at the point.</summary>
    private readonly double[] room;

    /// <summary>The proof must be at its root.</summary>
    public WholeCuts(RelaxationProof proof, List<Cut> implications, double[] units, Budget budget)
    {
        var (lifting, all) = (proof.Lifting, proof.Rows);
        (this.proof, this.units, this.budget, distances) = (proof, units, budget, new(lifting.IsWhole, units));
        (rounding, mixing) = (new(proof, distances), new(proof, distances));
        (ties, room, path) = (new List<Line>?[lifting.Count], new double[lifting.Count], new(lifting.Count));
        this.implications = implications.FindAll(cut => cut.Form.Columns.All(j => !IsFar(j, proof.RangeOf(new(j)).Width)));
        rows =
        [
            .. Enumerable
                .Range(0, lifting.Polyhedron.RowCount)
                .Select(i => LineOf(new(all.Rows.Form(i), all.RowLower[i], all.RowUpper[i]), i, null)),
            .. proof.Conditions.Select(LineOf),
        ];
        var charged = lifting.Charged.Where(z => !IsFar(z, proof.Upper[z]));
        var ofCharges = charged.Select(z =>
            LineOf(LinearRow.AtMost(LinearForm.Variable(z).Plus(-proof.Upper[z], LinearForm.Variable(lifting.IndicatorOf(z))), 0), -1, null)
        );
        foreach (
            var line in rows.Concat(ofCharges)
                .Concat(this.implications.Where(cut => IsTie(cut.Form)).Select(LineOf))
                .Where(line => IsTie(line.Form))
        )
        {
            (ties[line.Form.Columns.Single(j => !lifting.IsWhole[j])] ??= []).Add(line);
        }
    }

    /// <summary>A denser cut would slow every later pivot.</summary>
    private int MostTerms => 100 + (proof.Lifting.Count / 7);

    public IEnumerable<Cut> BrokenAt(Relaxation relaxation, double[] point)
    {
        Measure(point);
        var found = rows.Where(line => !IsTie(line.Form))
            .SelectMany(line => new[] { Rounded(line, point), Mixed(line, 1, point), Mixed(line, -1, point) });
        var isLinear = proof.Focus == proof.Root && proof.Lifting is { Products: [], Bends: [] };
        return implications
            .Concat(found.Concat(isLinear ? OfTableau(relaxation, point) : []).TakeWhile(_ => !budget.IsSpent).OfType<Cut>())
            .Where(cut => cut.Form.At(point) > Tight * cut.Form.MagnitudeAt(point));
    }

    private bool IsFar(int column, double size) => !(size <= SimplexTolerances.Far * units[column]);

    private bool IsTie(LinearForm form) =>
        form.Columns is [var first, var second] && proof.Lifting.IsWhole[first] != proof.Lifting.IsWhole[second];

    private Line LineOf(LinearRow row, int number, Inequality? meaning) => new(row, number, meaning, proof.Lifting.IsWhole);

    private Line LineOf(Cut cut) => LineOf(LinearRow.AtMost(cut.Form, 0), -1, cut);

    private void Measure(double[] point)
    {
        Array.ForEach(rows, line => line.At(point));
        for (var j = 0; j < point.Length; j++)
        {
            var (low, high) = proof.RootRangeOf(new(j));
            (low, high) = (
                IsFar(j, point[j] - low) ? double.NegativeInfinity : low,
                IsFar(j, high - point[j]) ? double.PositiveInfinity : high
            );
            (distances.Bounds[j], distances.Nearest[j]) = (new(low, high), null);
            room[j] = proof.Lifting.IsWhole[j] ? 0 : Math.Min(point[j] - low, high - point[j]) / units[j];
            foreach (var line in low < high && ties[j] is { } known ? known : [])
            {
                var distance = line.At(point).Slack / Math.Abs(line.Form.CoefficientOf(j)) / units[j];
                if (distance < room[j] + (distances.Nearest[j] is null ? Tight : -Tight))
                    (room[j], distances.Nearest[j]) = (distance, line);
            }
        }
    }

    /// <summary>The rounding of the first sum along a path that gives one.</summary>
    private Cut? Rounded(Line first, double[] point) =>
        Sums(first, 1, onlyOutflows: false)
            .Take(LongestPath)
            .Select(lines => rounding.Of(lines, point, Math.Max(MostTerms, 2 * first.Form.Count)))
            .FirstOrDefault(cut => cut?.Form.At(point) > 0);

    private Cut? Mixed(Line first, int sign, double[] point)
    {
        if (first.Slack > Tight * Math.Abs(first.Value) + Tight || !Array.Exists(first.Form.Columns, j => distances.Nearest[j] is not null))
            return null;
        mixing.Clear();
        foreach (var lines in Sums(first, sign, onlyOutflows: true).Take(LongestMixing))
        {
            if (!mixing.Add(lines, point))
                break;
        }

        return mixing.Best();
    }

    /// <summary>A row, and then that with one more row at a time, each of which cancels the continuous column with the most room.</summary>
    private IEnumerable<List<(Line Line, double Weight)>> Sums(Line first, int sign, bool onlyOutflows)
    {
        List<(Line Line, double Weight)> lines = [];
        path.Clear();
        for ((Line Line, double Weight)? next = (first, sign); next is var (line, weight); next = Next(lines, onlyOutflows))
        {
            lines.Add((line, weight));
            yield return lines;
            for (var k = 0; k < line.Form.Count; k++)
                path.Add(line.Form.Columns[k], weight * line.Form.Coefficients[k]);
        }
    }

    private (Line, double)? Next(List<(Line Line, double Weight)> taken, bool onlyOutflows)
    {
        var (best, most, first) = (((Line, double)?)null, Tight, taken[0].Line.Form);
        foreach (var j in path.Nonzeros)
        {
            var size = onlyOutflows ? -path.Values[j] : Math.Abs(path.Values[j]);
            if (!(room[j] > most) || size * units[j] < Tight * Math.Abs(first.Coefficients[0]) * units[first.Columns[0]])
                continue;
            var shortest = double.PositiveInfinity;
            for (var k = proof.Columns.Start[j]; k < proof.Columns.Start[j + 1]; k++)
            {
                var (line, entry) = (rows[proof.Columns.Index[k]], proof.Columns.Value[k]);
                if (IsTie(line.Form) || line.Slack > Tight * Math.Abs(entry) * units[j] || taken.Exists(part => part.Line == line))
                    continue;
                if (line.Form.Count * (1 + random.NextDouble()) is var length && length < shortest)
                    (shortest, most, best) = (length, room[j], (line, -path.Values[j] / entry));
            }
        }

        return best;
    }

    private IEnumerable<Cut?> OfTableau(Relaxation relaxation, double[] point)
    {
        var (own, further) = (proof.Lifting.Polyhedron.RowCount, new Line?[relaxation.Further.Count]);
        var columns = Enumerable
            .Range(0, point.Length)
            .Where(j => proof.Lifting.IsWhole[j] && Math.Abs(point[j] - Math.Round(point[j])) > LeastFraction)
            .OrderByDescending(j => Math.Abs(point[j] - Math.Round(point[j])))
            .Take(MostTableauRows);
        foreach (var weights in relaxation.Engine.TableauRows(columns.Select(j => new Column(j))))
            yield return rounding.Of([.. weights.Select(pair => (LineAt(pair.Row), pair.Weight))], point, MostTerms);

        Line LineAt(int row) =>
            row < own
                ? rows[row]
                : further[row - own] ??= LineOf(relaxation.Further[row - own].Row, -1, relaxation.Further[row - own].Meaning).At(point);
    }
}
