// How a solve stands, and its values as a table that can be sorted and saved.
import { kindOf, MOST_LINES, showConflict } from "./conflict.js";
import { download, find, html, part } from "./dom.js";
import { count, csvCell, methodName, number, printable } from "./format.js";
import { Table, widthOf } from "./table.js";
import { showBanner } from "./verdict.js";

/**
 * @import { Run } from "./run.js"
 * @import { Result, Started, Wide } from "./service.js"
 * @typedef {{heading: string, key: string, cells: string[] | number[]}} Column
 */

/** @type {Record<string, [tone: string, title: string]>} */
const STATUSES = {
  STATUS_OPTIMAL: ["good", "Optimal"],
  STATUS_FEASIBLE: ["warning", "Feasible, but not proven best"],
  STATUS_INFEASIBLE: ["error", "Infeasible"],
  STATUS_UNBOUNDED: ["error", "Unbounded"],
  STATUS_NOT_ATTAINED: ["warning", "The best value is never reached"],
  STATUS_STOPPED: ["warning", "Stopped without a point"],
};

const subject = find("subject", HTMLSelectElement);
const table = new Table(part("result-table"), { onSort: (column) => sortBy(column) });
const byName = new Intl.Collator("en", { numeric: true }).compare;

/** @type {Run | undefined} */
let finished;

/** @type {Column[]} */
let columns = [];

/** The rows, in the order shown. @type {number[]} */
let order = [];

let sorting = { column: -1, sign: 0 };

/**
 * Each choice of a column goes from ascending to descending, and back to the model's order.
 * @param {number} column
 */
function sortBy(column) {
  sorting = { column, sign: column !== sorting.column || sorting.sign === 0 ? 1 : sorting.sign === 1 ? -1 : 0 };
  const { cells } = columns[column];
  const compare = (/** @type {string | number} */ a, /** @type {string | number} */ b) =>
    typeof a === "string" ? byName(a, String(b)) : Number(a) - Number(b);
  order.sort((a, b) => (sorting.sign && sorting.sign * compare(cells[a], cells[b])) || a - b);
  table.markSorted(column, sorting.sign === 0 ? "none" : sorting.sign === 1 ? "ascending" : "descending");
  showRows();
}

/**
 * A whole number keeps all its digits.
 * @param {string | number} cell
 */
const textOf = (cell) => (typeof cell === "string" ? printable(cell) : number(cell, Number.isSafeInteger(cell) ? 16 : 10));

function showRows() {
  table.show(order.length, (row) => columns.map(({ cells }) => textOf(cells[order[row]])));
}

/**
 * @param {Started} started
 * @param {Result} result
 * @returns {Column[]}
 */
function valueColumns(started, result) {
  /** @type {[string, Wide[]][]} */
  const values =
    subject.value === "variable"
      ? [
          ["Value", result.variables],
          ["Reduced cost", result.reducedCosts],
          ["Ray", result.ray],
        ]
      : [["Dual", result.duals]];
  const names = subject.value === "variable" ? started.variables : started.constraints;
  return [
    { heading: subject.value === "variable" ? "Variable" : "Constraint", key: subject.value, cells: names },
    ...values
      .filter(([, cells]) => cells.length)
      .map(([heading, cells]) => ({ heading, key: heading.toLowerCase().replace(" ", "_"), cells: cells.map(Number) })),
  ];
}

/**
 * @param {Result} result
 * @returns {Column[]}
 */
const conflictColumns = ({ conflict }) => [
  { heading: "In the conflict", key: "name", cells: conflict.map(({ name }) => name) },
  { heading: "Kind", key: "kind", cells: conflict.map(kindOf) },
  { heading: "Line", key: "line", cells: conflict.map(({ line }) => line) },
];

function showTable() {
  if (!finished?.started || !finished.result) return;
  const { started, result } = finished;
  columns = result.conflict.length ? conflictColumns(result) : valueColumns(started, result);
  [order, sorting] = [[...columns[0].cells.keys()], { column: -1, sign: 0 }];
  table.setColumns(
    columns.map(({ heading, cells }) => {
      const isNumber = typeof cells[0] === "number";
      return { heading, isNumber, characters: isNumber ? 14 : widthOf(cells.map(String)) };
    }),
  );
  showRows();
}

/** Excel needs a byte-order mark to read more than ASCII. */
function downloadTable() {
  const rows = order.map((row) => columns.map(({ cells }) => csvCell(cells[row])).join(","));
  const text = `${columns.map(({ key }) => key).join(",")}\n${rows.join("\n")}\n`;
  const name = finished?.result?.conflict.length ? "conflict" : `${subject.value}s`;
  download(`${name}.csv`, [/[^\0-\x7F]/.test(text) ? "\uFEFF" : "", text], "text/csv");
}

/** @param {Run} run */
function showFigures(run) {
  const { started, result } = run;

  // Once there is a bound, the pivots are those of relaxations, whose points need not be feasible.
  const isAtPoint = run.count > 0 && run.phase(run.count - 1) === 2 && run.bounds.length === 0;
  const latest = run.incumbents.at(-1)?.[1] ?? (isAtPoint ? run.objective(run.count - 1) : NaN);
  const figures = {
    [result?.status === "STATUS_NOT_ATTAINED" ? "Limit" : "Objective"]: number(Number(result ? result.objective : latest), 10),
    Bound: result?.status === "STATUS_OPTIMAL" ? "" : number(Number(result ? result.bound : run.bounds.at(-1)?.[1]), 10),
    Gap: (!result || result.status === "STATUS_FEASIBLE") && Number.isFinite(run.gap) ? `${number(100 * run.gap, 2)}%` : "",
    Nodes: run.nodes ? count(run.nodes) : "",
    Pivots: started ? count(run.count) : "",
    Method: started ? methodName(started.method) : "",
    Time: !result ? "" : result.solveSeconds < 1 ? `${number(1000 * result.solveSeconds, 2)} ms` : `${number(result.solveSeconds, 3)} s`,
  };
  const known = Object.entries(figures).filter(([, value]) => value);
  part("figures").replaceChildren(...known.map(([name, value]) => html("div", {}, [html("dt", {}, [name]), html("dd", {}, [value])])));
}

/**
 * @param {Run | undefined} run
 * @param {[tone: string, title: string, text: string] | undefined} ending Why it has ended without a result, if it has.
 */
export function showResults(run, ending) {
  const result = run?.result;
  part("outcome").hidden = !run;
  part("results").hidden = !result || (result.variables.length === 0 && result.conflict.length <= MOST_LINES);
  if (!run) return;
  const limit = run.started?.defaultTimeLimitSeconds;
  if (result) showBanner("outcome", ...(STATUSES[result.status] ?? ["", "Ended"]), result.message);
  else showBanner("outcome", ...(ending ?? ["", "Solving…", limit ? `It stops after ${limit} seconds at the latest.` : ""]));
  showFigures(run);
  if (result && run === finished) return;
  showConflict(result?.conflict ?? []);
  if (!result) return;
  finished = run;
  subject.hidden = result.duals.length === 0;
  if (subject.hidden) subject.value = "variable";
  showTable();
}

export function start() {
  subject.addEventListener("change", showTable);
  part("download").addEventListener("click", downloadTable);
}
