"""Solves an allocation with Clarabel. Clarabel.cs writes the problem to the input, and reads the point and the seconds from the output."""
import json
import math
import sys
import time

import clarabel
import numpy as np
from scipy import sparse

# Without refinement a step takes half the time, but the solve may stall. The last is Clarabel's own choice.
STRATEGIES = [
    {"direct_solve_method": "qdldl", "iterative_refinement_enable": False, "equilibrate_enable": False},
    {"direct_solve_method": "qdldl", "iterative_refinement_enable": False},
    {"direct_solve_method": "faer", "iterative_refinement_enable": False},
    {},
]

# Its objective is then within about 1e-6 of the optimum, as Plm's must be.
TOLERANCE = 1e-7


def conic_form(problem):
    """Each row is (columns, coefficients, b), and b - Ax lies in the cones. The potentials are the problem's last columns."""
    count, losses = len(problem["lower"]), problem["losses"]
    rows = [(row["columns"], row["coefficients"], row["lower"], row["upper"]) for row in problem["rows"]]
    rows += [([j], [1], *bounds) for j, bounds in enumerate(zip(problem["lower"], problem["upper"]))]
    equations, limits, conic = [], [], []
    for columns, coefficients, *bounds in rows:
        lower, upper = map(float, bounds)
        if upper < math.inf:
            (equations if lower == upper else limits).append((columns, coefficients, upper))
        if -math.inf < lower < upper:
            limits.append((columns, [-a for a in coefficients], -lower))

    # A new column bounds each loss. With the task's value inside the cone, Clarabel takes fewer steps.
    cones = [clarabel.ZeroConeT(len(equations)), clarabel.NonnegativeConeT(len(limits))]
    for k, loss in enumerate(losses):
        y, t = count - len(losses) + k, count + k
        if loss["isReciprocal"]:
            conic += [([y, t], [-1, -1], 1), ([y, t], [-1, 1], 1), ([], [], 2 * math.sqrt(loss["value"]))]
            cones.append(clarabel.SecondOrderConeT(3))
        else:
            conic += [([y], [1], math.log(loss["value"])), ([], [], 1), ([t], [-1], 0)]
            cones.append(clarabel.ExponentialConeT())

    columns, coefficients, b = zip(*equations, *limits, *conic)
    costs = np.concatenate([np.zeros(count), np.ones(len(losses))])
    starts = np.cumsum([0, *map(len, columns)])
    matrix = sparse.csr_matrix((np.concatenate(coefficients), np.concatenate(columns).astype(int), starts), (len(b), len(costs)))
    return sparse.csc_matrix((len(costs), len(costs))), costs, matrix.tocsc(), np.array(b, float), cones


def solve(form, options):
    settings = clarabel.DefaultSettings()
    for name, value in {"verbose": False, "tol_gap_rel": TOLERANCE, "tol_feas": TOLERANCE, **options}.items():
        setattr(settings, name, value)
    start = time.perf_counter()
    solution = clarabel.DefaultSolver(*form, settings).solve()
    return solution, time.perf_counter() - start


def main():
    problem = json.load(sys.stdin)
    form, best, least = conic_form(problem), None, math.inf
    for strategy in STRATEGIES:
        options = {**strategy, "max_threads": problem["threads"]}
        solution, seconds = solve(form, {**options, "time_limit": least})
        if solution.status == clarabel.SolverStatus.Solved and seconds < least:
            best, least = (solution, options), seconds
    if best is None:
        sys.exit("Clarabel solved the problem with none of its strategies.")
    if least < 0.5:
        least = np.median([solve(form, best[1])[1] for _ in range(5)])
    json.dump({"point": best[0].x, "seconds": least}, sys.stdout)


if __name__ == "__main__":
    main()
