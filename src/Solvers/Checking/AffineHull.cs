using Plm.Solvers.Simplex;

namespace Plm.Solvers.Checking;

/// <summary>
/// The solutions of a polyhedron's equations, fixed variables included. Each independent equation determines one variable in terms
/// of the free ones, so two forms are equal on the polyhedron's hull exactly when they reduce to the same form.
/// </summary>
internal sealed class AffineHull
{
    /// <summary>Relative to the terms of the row: a smaller remainder means that the equation follows from the others.</summary>
    private const double Dependent = 1e-9;

    /// <summary>A variable with more room is preferred as pivot, if its entry is at least this share of the largest.</summary>
    private const double StableShare = 0.01;

    /// <summary>Stands for infinite room, so that the coefficient still decides between variables without bounds.</summary>
    private const double Endless = 1e30;

    /// <summary>In the simplex's units: more room than this makes a pivot no better.</summary>
    private const double AmpleRoom = 10;

    private readonly Polyhedron polyhedron;
    private readonly SparseMatrix equations;
    private readonly double[] limits;
    private readonly Scaling scaling;
    private readonly Basis? basis;
    private readonly SparseVector work;
    private readonly double soleCoefficient;
    private double[]? sums;
    private double[]? magnitudes;

    public AffineHull(Polyhedron polyhedron, Budget budget)
    {
        this.polyhedron = polyhedron;
        var n = polyhedron.VariableCount;
        for (var j = 0; j < n; j++)
            HasFixedVariables |= polyhedron.Lower[j] == polyhedron.Upper[j];
        var forms = Enumerable
            .Range(0, polyhedron.RowCount)
            .Where(i => polyhedron.RowLower[i] == polyhedron.RowUpper[i])
            .Select(i => WithoutFixed(polyhedron.Rows.Form(i).WithConstant(-polyhedron.RowLower[i])))
            .Where(form => !form.IsConstant)
            .ToList();
        var system = Polyhedron.Box(polyhedron.Lower, polyhedron.Upper).With([.. forms.Select(form => new LinearRow(form, 0, 0))]);
        (equations, limits, work) = (system.Rows, system.RowLower, new(forms.Count));
        scaling = forms.Count > 1 ? Scaling.Of(system) : new([], [1]);
        if (forms.Count == 1)
            (Sole, soleCoefficient) = Roomiest(forms[0]);
        if (forms.Count <= 1)
            return;
        basis = new(scaling.Apply(equations), new double[n + forms.Count], new double[n + forms.Count]);
        for (var i = 0; i < forms.Count; i++)
        {
            budget.Poll();
            Eliminate(basis, basis.RowOf[n + i]);
        }
    }

    public bool HasFixedVariables { get; }

    public int EquationCount => limits.Length;

    /// <summary>Whether the hull is all of space.</summary>
    public bool IsEverything => !HasFixedVariables && limits.Length == 0;

    /// <summary>The variable that a single equation determines, which needs no factorisation. Otherwise -1.</summary>
    private int Sole { get; } = -1;

    public bool IsFree(int variable) => !IsFixed(variable) && !IsDetermined(variable);

    /// <summary>The form that equals the given one on the hull and mentions only free variables.</summary>
    public LinearForm Reduce(LinearForm form)
    {
        form = WithoutFixed(form);
        if (!Array.Exists(form.Columns, IsDetermined))
            return form;
        (sums, magnitudes) = (sums ?? new double[polyhedron.VariableCount], magnitudes ?? new double[polyhedron.VariableCount]);
        var (constant, constantMagnitude) = (form.Constant, Math.Abs(form.Constant));
        form.AddTo(sums, 1);
        form.AddMagnitudesTo(magnitudes, 1);
        foreach (var (row, multiplier) in Multipliers(form))
        {
            equations.AddLineTo(row, sums, -multiplier);
            equations.AddMagnitudesTo(row, magnitudes, multiplier);
            (constant, constantMagnitude) = (constant + (multiplier * limits[row]), constantMagnitude + Math.Abs(multiplier * limits[row]));
        }

        for (var j = 0; j < sums.Length; j++)
        {
            (sums[j], magnitudes[j]) = (
                sums[j] == 0 || IsDetermined(j) ? 0 : Tolerances.Snap(sums[j], magnitudes[j], Tolerances.Proportional),
                0
            );
        }

        var reduced = LinearForm.FromDense(sums, Tolerances.Snap(constant, constantMagnitude, Tolerances.Proportional));
        Array.Clear(sums);
        return reduced;
    }

    /// <summary>Sets the determined variables so that a point meets the equations or, for a direction, keeps them.</summary>
    public void Complete(double[] vector, bool isDirection)
    {
        if (Sole >= 0)
        {
            vector[Sole] = 0;
            vector[Sole] = ((isDirection ? 0 : limits[0]) - equations.Dot(0, vector)) / soleCoefficient;
        }

        // The second pass refines the first.
        for (var pass = 0; basis is not null && pass < 2; pass++)
        {
            work.Clear();
            for (var i = 0; i < limits.Length; i++)
                work.Values[i] = ((isDirection ? 0 : limits[i]) - equations.Dot(i, vector)) / scaling.RowUnit[i];
            var size = Dense.MaxAbs(work.Values);
            if (size == 0)
                return;
            foreach (ref var value in work.Values.AsSpan())
                value /= size;
            work.Reindex();
            basis.Inverse.Solve(work);
            foreach (var row in work.Nonzeros)
            {
                if (basis.Basic[row] is var j && j < vector.Length)
                    vector[j] += size * work.Values[row] * scaling.ColumnUnit[j];
            }
        }
    }

    private bool IsFixed(int variable) => polyhedron.Lower[variable] == polyhedron.Upper[variable];

    private bool IsDetermined(int variable) => basis is null ? variable == Sole : basis.RowOf[variable] >= 0;

    private double Room(int variable) => double.MinNative(Endless, polyhedron.Upper[variable] - polyhedron.Lower[variable]);

    /// <summary>The variable that can make up for most change in the others.</summary>
    private (int Variable, double Coefficient) Roomiest(LinearForm equation)
    {
        var (best, most) = (0, 0.0);
        for (var k = 0; k < equation.Count; k++)
        {
            if (Math.Abs(equation.Coefficients[k]) * Room(equation.Columns[k]) is var room && room > most)
                (best, most) = (k, room);
        }

        return (equation.Columns[best], equation.Coefficients[best]);
    }

    private LinearForm WithoutFixed(LinearForm form)
    {
        if (!HasFixedVariables || !Array.Exists(form.Columns, IsFixed))
            return form;
        var builder = new LinearFormBuilder();
        builder.Add(form.Constant);
        for (var k = 0; k < form.Count; k++)
        {
            if (IsFixed(form.Columns[k]))
                builder.Add(form.Coefficients[k] * polyhedron.Lower[form.Columns[k]]);
            else
                builder.Add(form.Coefficients[k], form.Columns[k]);
        }

        return builder.Build();
    }

    /// <summary>The multiples of the equations that take the determined variables out of a form.</summary>
    private List<(int Row, double Multiplier)> Multipliers(LinearForm form)
    {
        if (basis is null)
            return [(0, form.CoefficientOf(Sole) / soleCoefficient)];
        work.Clear();
        for (var k = 0; k < form.Count; k++)
        {
            if (basis.RowOf[form.Columns[k]] is >= 0 and var row)
                work.Add(row, form.Coefficients[k] * scaling.ColumnUnit[form.Columns[k]]);
        }

        var size = Dense.MaxAbs(work.Values);
        foreach (var row in work.Nonzeros)
            work.Values[row] /= size;
        basis.Inverse.SolveTransposed(work);
        var noise = SimplexTolerances.Residual * Dense.MaxAbs(work.Values);
        return
        [
            .. work
                .Nonzeros.ToArray()
                .Where(row => Math.Abs(work.Values[row]) > noise)
                .Select(row => (row, size * work.Values[row] / scaling.RowUnit[row])),
        ];
    }

    private void Eliminate(Basis basis, int row)
    {
        if (row < 0)
            return;
        var pivotRow = basis.PivotRow;
        pivotRow.Compute(row);
        var places = Enumerable.Range(0, pivotRow.Count).Where(k => pivotRow.Variable[k] < basis.ColumnCount).ToList();
        var largest = places.Select(k => Math.Abs(pivotRow.Entry[k])).DefaultIfEmpty().Max();
        if (largest <= Dependent * Dense.MaxAbs(pivotRow.Multipliers.Values))
            return;
        var entering = pivotRow.Variable[places.Where(k => Math.Abs(pivotRow.Entry[k]) >= StableShare * largest).MaxBy(Merit)];
        basis.SolveColumn(entering, work);
        basis.Exchange(entering, row, work.Values[row], 0, leavesAtUpper: false);
        if (basis.Inverse.IsWorn)
            basis.Recompute(factorize: true);

        // Room for the variable to follow the free ones, and a short column to keep the factors sparse.
        double Merit(int place)
        {
            var j = pivotRow.Variable[place];
            return Math.Abs(pivotRow.Entry[place]) * Math.Min(AmpleRoom, Room(j) / scaling.ColumnUnit[j]) / basis.Columns.Indices(j).Length;
        }
    }
}
