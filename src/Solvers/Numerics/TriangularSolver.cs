namespace Plm.Solvers.Numerics;

/// <summary>
/// Substitution with a permuted triangular matrix. Once entry <c>r</c> is known, line <c>r</c> times it is taken from the vector.
/// The same loop serves L, U and their transposes; only the lines and the order differ.
/// </summary>
internal sealed unsafe class TriangularSolver(int size)
{
    private readonly bool[] reached = new bool[size];
    private readonly int[] finished = new int[size];
    private readonly int[] path = new int[size];
    private readonly int[] resume = new int[size];

    /// <summary>
    /// Visits the rows of <paramref name="order"/>, skipping -1, and lists the nonzeros among them. A null
    /// <paramref name="diagonal"/> is all ones.
    /// </summary>
    public void Sweep(LineStore lines, double[]? diagonal, ReadOnlySpan<int> order, bool backwards, SparseVector vector)
    {
        var listed = 0;
        fixed (
            int* rows = order,
                start = lines.Start,
                count = lines.Count,
                index = lines.Index,
                nonzeros = vector.Index
        )
        fixed (
            double* value = lines.Value,
                x = vector.Values,
                pivots = diagonal
        )
        {
            var step = backwards ? -1 : 1;
            for (int* at = backwards ? rows + order.Length - 1 : rows, stop = at + (step * order.Length); at != stop; at += step)
            {
                var row = *at;
                if (row < 0 || x[row] == 0)
                    continue;
                var known = x[row];
                if (Math.Abs(known) <= SparseVector.Negligible)
                {
                    x[row] = 0;
                    continue;
                }

                if (pivots != null)
                    x[row] = known /= pivots[row];
                nonzeros[listed++] = row;
                for (nint k = start[row], end = k + count[row]; k < end; k++)
                    x[index[k]] -= known * value[k];
            }
        }

        vector.Count = listed;
    }

    /// <summary>Visits only the rows that the listed nonzeros reach, in an order found by depth-first search (Gilbert and Peierls).</summary>
    public void SweepReachable(LineStore lines, double[]? diagonal, SparseVector vector)
    {
        var found = 0;
        fixed (
            int* start = lines.Start,
                count = lines.Count,
                index = lines.Index,
                stack = path,
                next = resume,
                done = finished
        )
        fixed (bool* seen = reached)
        {
            foreach (var root in vector.Nonzeros)
            {
                if (seen[root])
                    continue;
                seen[root] = true;
                var (depth, row, k) = (0, root, start[root]);
                while (true)
                {
                    var end = start[row] + count[row];
                    while (k < end && seen[index[k]])
                        k++;
                    if (k < end)
                    {
                        (stack[depth], next[depth]) = (row, k + 1);
                        depth++;
                        row = index[k];
                        (seen[row], k) = (true, start[row]);
                        continue;
                    }

                    done[found++] = row;
                    if (--depth < 0)
                        break;
                    (row, k) = (stack[depth], next[depth]);
                }
            }

            for (var k = 0; k < found; k++)
                seen[done[k]] = false;
        }

        Sweep(lines, diagonal, finished.AsSpan(0, found), backwards: true, vector);
    }
}
