// What one solve has streamed so far.
import { printable } from "./format.js";

/**
 * @import { Move, Pivot, Result, Started, Update } from "./service.js"
 * @import { Pair } from "./plot.js"
 */

const FIELDS = 5;

export class Run {
  /** @type {Started | undefined} */
  started;

  /** @type {Result | undefined} */
  result;

  /** The step from the last pivot to the result, unless it is too small to see. @type {Move | undefined} */
  move;

  count = 0;

  /** The nodes that a search has visited. */
  nodes = 0;

  /** Each better point's objective, after the number of pivots before it. @type {Pair[]} */
  incumbents = [];

  /** @type {Pair[]} */
  bounds = [];

  /** The point after each pivot, if the model has two variables. @type {Pair[]} */
  path = [];

  /** @type {Pair} */
  #point = [0, 0];

  /** A search can make millions of pivots, so they lie in one array and not in an object each. */
  #numbers = new Float64Array(1024 * FIELDS);

  /** @type {Map<number, number[]>} */
  #alsoLeaving = new Map();

  /** @param {Update} update */
  add({ started, pivots, incumbent, bound, move, result }) {
    this.started ??= started;
    this.result ??= result;
    if (move && move.reason !== "MOVE_REASON_ROUNDING") this.move = move;
    pivots?.pivots.forEach((pivot) => this.#addPivot(pivot));
    this.nodes = Number((result ?? incumbent ?? bound)?.nodes ?? this.nodes);
    if (incumbent) this.incumbents.push([Number(incumbent.pivots), Number(incumbent.value)]);
    if (bound) this.bounds.push([Number(bound.pivots), Number(bound.value)]);
    if (result?.bound !== undefined && this.bounds.at(-1)?.[1] !== result.bound) this.bounds.push([this.count, Number(result.bound)]);
  }

  /** The distance from the best point to the bound, relative to the larger. It is NaN while either is missing. */
  get gap() {
    if (this.result) return Number(this.result.gap);
    const [best, bound] = [this.incumbents, this.bounds].map((values) => values.at(-1)?.[1] ?? NaN);
    return best === bound ? 0 : Math.abs(best - bound) / Math.max(Math.abs(best), Math.abs(bound));
  }

  /** @param {number} index From 0. */
  phase = (index) => this.#numbers[index * FIELDS];

  /** @param {number} index */
  objective = (index) => this.#numbers[index * FIELDS + 1];

  /** @param {number} index */
  pivot(index) {
    const [phase, objective, step, entering, leaving] = this.#numbers.subarray(index * FIELDS, (index + 1) * FIELDS);
    return { phase, objective, step, entering, left: [leaving, ...(this.#alsoLeaving.get(index) ?? [])].filter((subject) => subject >= 0) };
  }

  /** @param {number} subject A variable or a constraint, numbered as in a pivot. */
  nameOf(subject) {
    const { variables = [], constraints = [] } = this.started ?? {};
    return printable(variables[subject] ?? constraints[subject - variables.length] ?? "(auxiliary)");
  }

  /** @param {Pivot} pivot */
  #addPivot(pivot) {
    if (this.#numbers.length === this.count * FIELDS) {
      const larger = new Float64Array(2 * this.#numbers.length);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }

    // Before there is a point, a step is in a problem of the method's own.
    const step = pivot.phase === 1 && pivot.objective === undefined ? NaN : Number(pivot.step);
    this.#numbers.set([pivot.phase, pivot.objective ?? NaN, step, pivot.entering, pivot.leaving], this.count * FIELDS);
    if (pivot.alsoLeaving.length) this.#alsoLeaving.set(this.count, pivot.alsoLeaving);
    if (pivot.changes && this.started?.variables.length === 2) {
      for (const [k, variable] of pivot.changes.variables.entries()) this.#point[variable] = pivot.changes.values[k];
      this.path.push(pivot.objective === undefined ? [NaN, NaN] : [...this.#point]);
    }

    this.count++;
  }
}
