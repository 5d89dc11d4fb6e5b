// The objective and the bound, by pivot.
import { find, html, part } from "./dom.js";
import { Plot, rangeOf } from "./plot.js";

/**
 * @import { Run } from "./run.js"
 * @import { Pair } from "./plot.js"
 */

const canvas = find("chart", SVGSVGElement);

/** @type {{run: Run, state: string, plot: Plot, marks: (Element | undefined)[]} | undefined} */
let drawn;

/**
 * The pivots of one phase as a line. Where many share a pixel, their least and greatest stand for them.
 * @param {Run} run
 * @param {number} phase
 * @returns {Pair[]}
 */
function objectiveIn(run, phase) {
  /** @type {Pair[]} */
  const points = [];
  const stride = Math.ceil(run.count / Math.max(100, canvas.clientWidth));
  for (let start = 0; start < run.count; start += stride) {
    let [least, greatest] = [Infinity, -Infinity];
    for (let index = start; index < Math.min(run.count, start + stride); index++) {
      const value = run.phase(index) === phase ? run.objective(index) : NaN;
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }

    points.push([start + 1, least]);
    if (greatest > least) points.push([start + 1, greatest]);
  }

  return points;
}

/**
 * Values that each hold until the next, thinned to about one for each pixel.
 * @param {Pair[]} events
 * @param {number} end
 * @returns {Pair[]}
 */
function staircase(events, end) {
  const stride = Math.ceil(events.length / 1000);
  const kept = events.filter((_, k) => k % stride === 0 || k === events.length - 1);
  return kept.flatMap(
    ([pivots, value], k) =>
      /** @type {Pair[]} */ ([
        [pivots, value],
        [kept[k + 1]?.[0] ?? end, value],
      ]),
  );
}

/**
 * @param {Run} run
 * @param {number} end
 * @returns {Pair[]}
 */
function moveOf(run, end) {
  if (!run.move) return [];
  return [
    [run.count, run.objective(run.count - 1)],
    [end, run.move.objective],
  ];
}

/** @param {Run} run */
function drawSeries(run) {
  const x = rangeOf([run.incumbents[0]?.[0] === 0 || run.count === 1 ? 0 : 1, run.count], 0.03);
  const series = [
    { kind: "approach", name: "Not yet feasible", points: objectiveIn(run, 1) },
    { kind: "objective", name: "Objective", points: objectiveIn(run, 2) },
    { kind: "move", name: "Last step, no pivot", points: moveOf(run, x[1]) },
    { kind: "best", name: "Best so far", points: staircase(run.incumbents, x[1]) },
    {
      kind: "bound",
      name: "Bound",
      points: staircase(run.result && run.bounds.length === 1 ? [[x[0], run.bounds[0][1]]] : run.bounds, x[1]),
    },
  ].filter(({ points }) => points.some(([, value]) => Number.isFinite(value)));

  // A search visits points far worse than its best. They may leave the chart, so that the closing gap stays in view.
  const isSearch = run.incumbents.length > 0 && run.bounds.length > 0 && run.count > 50;
  const scaling = isSearch ? series.filter(({ kind }) => kind === "best" || kind === "bound") : series;
  const plot = new Plot(canvas, {
    x,
    y: rangeOf(scaling.flatMap(({ points }) => points.map(([, value]) => value))),
    height: 200,
    xTitle: "pivot",
    wholeX: true,
  });
  for (const { kind, points } of series)
    plot.line(points, isSearch && !scaling.some((each) => each.kind === kind) ? `${kind} ahead` : kind);
  for (let index = 0; index < run.count && run.count <= 50; index++)
    plot.dot([index + 1, run.objective(index)], run.phase(index) === 1 ? "ahead" : "", 3);
  part("legend").replaceChildren(...series.map(({ kind, name }) => html("li", { class: kind }, [name])));
  return plot;
}

/**
 * Stepping through the pivots moves only the mark.
 * @param {Run} run
 * @param {number} chosen The pivot to mark, from 0.
 */
export function drawChart(run, chosen) {
  const state = [run.count, run.incumbents.length, run.bounds.length, !run.result, canvas.clientWidth].join();
  if (drawn?.run !== run || drawn.state !== state) drawn = { run, state, plot: drawSeries(run), marks: [] };
  const { plot, marks } = drawn;
  marks.forEach((mark) => mark?.remove());
  const guide = plot.line(
    plot.frame.y.map((end) => [chosen + 1, end]),
    "guide",
  );
  drawn.marks = [guide, plot.dot([chosen + 1, run.objective(chosen)], "", 5.5)];
}

/** @param {(index: number) => void} choose */
export function onChartClick(choose) {
  canvas.addEventListener("click", (event) => {
    if (!drawn) return;
    const { plot } = drawn;
    const [low, high] = plot.frame.x;
    choose(Math.round(low + ((event.clientX - canvas.getBoundingClientRect().left - plot.left) / plot.width) * (high - low)) - 1);
  });
}
