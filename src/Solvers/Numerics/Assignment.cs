namespace Plm.Solvers.Numerics;

/// <summary>The linear assignment problem, by one shortest augmenting path for each row.</summary>
internal static class Assignment
{
    /// <summary>A different column for each row, at the least total cost. Null if every choice costs infinitely much.</summary>
    public static int[]? Cheapest(IReadOnlyList<double[]> costs)
    {
        var width = costs.Count == 0 ? 0 : costs[0].Length;
        var (columnOf, rowOf, via, order) = (new int[costs.Count], new int[width], new int[width], new int[width]);
        var (prices, distances) = (new double[width], new double[width]);
        Array.Fill(rowOf, -1);
        for (var first = 0; first < costs.Count; first++)
        {
            for (var k = 0; k < width; k++)
                (order[k], distances[k]) = (k, double.PositiveInfinity);

            // Dijkstra's search over reduced costs. The columns that it has settled move to the front of the order.
            var (settled, column, reached) = (0, -1, 0.0);
            for (var row = first; row >= 0; row = rowOf[column])
            {
                var (line, nearest, least) = (costs[row], -1, double.PositiveInfinity);
                var start = column < 0 ? 0 : reached - line[column] + prices[column];
                for (var place = settled; place < width; place++)
                {
                    var k = order[place];
                    if (start + line[k] - prices[k] is var distance && distance < distances[k])
                        (distances[k], via[k]) = (distance, row);
                    if (distances[k] < least)
                        (nearest, least) = (place, distances[k]);
                }

                if (nearest < 0)
                    return null;
                (column, reached) = (order[nearest], least);
                order[nearest] = order[settled];
                order[settled++] = column;
            }

            foreach (var k in order.AsSpan(0, settled))
                prices[k] += distances[k] - reached;
            for (var row = -1; row != first;)
            {
                rowOf[column] = row = via[column];
                (column, columnOf[row]) = (columnOf[row], column);
            }
        }

        return columnOf;
    }
}
