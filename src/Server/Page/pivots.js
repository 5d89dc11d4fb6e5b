// The chart, the slider and the table of pivots. They follow the newest pivot until someone chooses another.
import { drawChart, onChartClick } from "./chart.js";
import { find, part } from "./dom.js";
import { count, number } from "./format.js";
import { Table, widthOf } from "./table.js";

/** @import { Run } from "./run.js" */

const slider = find("step", HTMLInputElement);
const table = new Table(part("pivot-table"), { onChoose: (index) => choose(index) });

/** @type {Run | undefined} */
let shown;

/** @type {number | undefined} */
let pinned;

let redraw = () => {};

/** The pivot in view, from 0. */
export const chosen = () => pinned ?? (shown?.count ?? 0) - 1;

/** @param {number} index */
function choose(index) {
  pinned = index >= (shown?.count ?? 0) - 1 ? undefined : Math.max(0, index);
  redraw();
}

/**
 * @param {Run} run
 * @param {number} index
 */
function sentenceFor(run, index) {
  const { phase, objective, step, entering, left } = run.pivot(index);
  const [head, leavers] = [
    `Pivot ${count(index + 1)} of ${count(run.count)}: ${run.nameOf(entering)}`,
    left.map((subject) => run.nameOf(subject)),
  ];
  if (Number.isNaN(step)) return `${head} enters the basis. The method is choosing where to start, and has no point yet.`;
  let stop = `, until ${leavers.join(" and ")} ${left.length === 1 ? "reaches its limit" : "reach their limits"}`;
  if (left.length === 0) stop = ", and nothing reaches a limit";
  if (left[0] === entering) stop = ", to its other limit";
  if (run.started?.method === "METHOD_MATHIS") stop = ", in one round of the sort";
  const value = Number.isNaN(objective)
    ? ""
    : ` The objective is ${number(objective, 10)}${phase === 1 ? ", in the search for a feasible point" : ""}.`;
  return `${head} moves by ${number(step, 5)}${stop}.${value}`;
}

/** @param {Run | undefined} run */
export function showPivots(run) {
  part("pivots").hidden = !run?.count;
  if (!run?.count || !run.started) return;
  if (run !== shown) {
    [shown, pinned] = [run, undefined];
    const name = Math.max(9, widthOf(run.started.variables), widthOf(run.started.constraints));
    const widths = { Pivot: 7, Phase: 1, Entering: name, Leaving: name, Step: 9, Objective: 11 };
    table.setColumns(Object.entries(widths).map(([heading, characters], k) => ({ heading, characters, isNumber: k < 2 || k > 3 })));
  }

  const sentence = sentenceFor(run, chosen());
  [slider.max, slider.value, slider.ariaValueText] = [String(run.count), String(chosen() + 1), sentence];
  part("step-text").textContent = sentence;
  part("move-text").hidden = !run.move;
  if (run.move)
    part("move-text").textContent =
      `The last step is no pivot, and takes the objective to ${number(run.move.objective, 10)}. ${run.move.message}`;
  drawChart(run, chosen());
  const cellsOf = (/** @type {number} */ index) => {
    const { phase, objective, step, entering, left } = run.pivot(index);
    return [
      count(index + 1),
      String(phase),
      run.nameOf(entering),
      left.map((subject) => run.nameOf(subject)).join(", "),
      number(step, 5),
      number(objective, 8),
    ];
  };
  table.show(run.count, cellsOf, chosen());
}

/** @param {() => void} onChoice */
export function start(onChoice) {
  redraw = onChoice;
  onChartClick(choose);
  slider.addEventListener("input", () => choose(slider.value === slider.max ? Infinity : slider.valueAsNumber - 1));
  part("back").addEventListener("click", () => choose(chosen() - 1));
  part("forward").addEventListener("click", () => choose(chosen() + 1));
  part("pivot-table").addEventListener("wheel", () => (pinned ??= chosen()), { passive: true });
  part("pivot-table").addEventListener("keydown", (event) => {
    const move = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity }[event.key];
    if (!move) return;
    event.preventDefault();
    choose(chosen() + move);
  });
}
