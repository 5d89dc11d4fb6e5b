// A model of two variables: its polygon, the objective's level lines, and the path from vertex to vertex.
import { gridPoint, levelLine } from "./contours.js";
import { find, part, svg } from "./dom.js";
import { number, printable } from "./format.js";
import { Plot, ticks } from "./plot.js";

/**
 * @import { Line, Plane, Report, Result } from "./service.js"
 * @import { Run } from "./run.js"
 * @import { Pair } from "./plot.js"
 * @typedef {{corners: Pair[], isSolid: boolean, levels: {value: number, pieces: Pair[][], middle: Pair | undefined}[]}} Shapes
 */

const canvas = find("plane-plot", SVGSVGElement);

/** Stepping draws the same plane again and again. @type {WeakMap<Plane, Shapes>} */
const known = new WeakMap();

/**
 * @param {Line} line
 * @param {Pair} point
 */
function isOn({ coefficients: [a, b], limit }, [x, y]) {
  return Math.abs(a * x + b * y - limit) <= 1e-10 * (Math.abs(a * x) + Math.abs(b * y) + Math.abs(limit));
}

/**
 * Whether a point is strictly within a convex polygon whose corners run anticlockwise.
 * @param {Pair[]} corners
 * @param {Pair} point
 */
function isWithin(corners, [x, y]) {
  const sides = corners.map(([fromX, fromY], k) => {
    const [toX, toY] = corners[(k + 1) % corners.length];
    return (toX - fromX) * (y - fromY) - (toY - fromY) * (x - fromX);
  });
  return sides.every((side) => side >= 0) && sides.filter((side) => side > 0).length > 2;
}

/**
 * The levels are round numbers that span the objective over the polygon, less its extremes, which a pole would stretch.
 * @param {Plane} plane
 * @returns {Shapes}
 */
function shapesOf({ polygon, window, objective }) {
  const corners = polygon.flatMap((x, k) => (k % 2 ? [] : [/** @type {Pair} */ ([x, polygon[k + 1]])]));
  const [grid, size] = [objective.map(Number), Math.sqrt(objective.length)];
  const inside = grid.filter((_, cell) => isWithin(corners, gridPoint(window, size, cell % size, Math.floor(cell / size))));
  const isSolid = inside.length > size;
  const values = (isSolid ? inside : grid).filter(Number.isFinite).sort((a, b) => a - b);
  const quantile = (/** @type {number} */ share) => values[Math.floor(share * values.length)];
  const [low, high] =
    quantile(0.99) - quantile(0.03) < 4 * (quantile(0.85) - quantile(0.15)) ? [0.03, 0.99].map(quantile) : [0.15, 0.85].map(quantile);
  const levels = (high - low > 1e-9 * Math.abs(high) ? ticks([low, high], 11) : []).map((value) => {
    const pieces = levelLine(grid, window, value);
    const seen = pieces.map(([start]) => start).filter((point) => !isSolid || isWithin(corners, point));
    return { value, pieces, middle: seen.length > 6 ? seen[Math.floor(seen.length / 2)] : undefined };
  });
  return { corners, isSolid, levels };
}

/**
 * The stream gives the point after each pivot. The one before the first lies back along the limit that the first pivot kept to.
 * @param {Run} run
 * @param {Line[]} lines
 * @returns {Pair[]} That point, or nothing if more than one would fit.
 */
function startOf(run, lines) {
  const [{ entering, left, step }, [x, y]] = [run.pivot(0), run.path[0]];
  const kept = lines.filter((line) => line.subject !== entering && !left.includes(line.subject) && isOn(line, [x, y]));
  const [a, b] = kept[0]?.coefficients ?? [0, 0];
  const starts = lines
    .filter((line) => line.subject === entering)
    .flatMap((line) => {
      const along = -step / (line.coefficients[1] * a - line.coefficients[0] * b);
      /** @type {Pair} */
      const start = [x - along * b, y + along * a];
      return Number.isFinite(along) &&
        Math.abs(line.coefficients[0] * start[0] + line.coefficients[1] * start[1] - line.limit) <= 1e-7 * Math.abs(step)
        ? [start]
        : [];
    });
  return new Set(kept.map((line) => line.subject)).size === 1 ? starts.slice(0, 1) : [];
}

/**
 * A constraint's line across the window, named just outside the polygon's edge on it.
 * @param {Plot} plot
 * @param {Line} line
 * @param {Pair[]} corners
 */
function drawLimit(plot, line, corners) {
  const [[a, b], { x, y }] = [line.coefficients, plot.frame];
  const isFlat = Math.abs(b * (y[1] - y[0])) > Math.abs(a * (x[1] - x[0]));
  if (line.subject < 2 || (a === 0 && b === 0)) return;
  /** @type {Pair[]} */
  const ends = isFlat ? x.map((end) => [end, (line.limit - a * end) / b]) : y.map((end) => [(line.limit - b * end) / a, end]);
  plot.line(ends, "limit");
  const edge = corners.length ? corners.filter((corner) => isOn(line, corner)) : ends;
  if (!edge.some(([u, v]) => Math.hypot(plot.x(u) - plot.x(edge[0][0]), plot.y(v) - plot.y(edge[0][1])) > 28)) return;
  const centreOf = (/** @type {Pair[]} */ points) =>
    [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
  const [[across, up], [centreX, centreY]] = [centreOf(edge), centreOf(corners.length ? corners : edge)];
  const outward = a * centreX + b * centreY > line.limit ? -1 : 1;
  const [pushX, pushY] = [outward * a * ((x[1] - x[0]) / plot.width), -outward * b * ((y[1] - y[0]) / (plot.bottom - plot.top))];
  const [unitX, unitY] = [pushX / Math.hypot(pushX, pushY), pushY / Math.hypot(pushX, pushY)];
  if (up < y[0] || up > y[1] || across < x[0] || across > x[1]) return;
  plot.text(
    plot.x(across) + 9 * unitX,
    plot.y(up) + 4 + 11 * unitY,
    printable(line.name),
    unitX > 0.1 ? "start" : unitX < -0.1 ? "end" : "middle",
  );
}

/**
 * Returns what it has drawn, in words. Branch and bound pivots in many programs, so its points make no path.
 * @param {Plot} plot
 * @param {Run} run
 * @param {Line[]} lines
 * @param {number} chosen
 */
function drawPath(plot, run, lines, chosen) {
  if (run.path.length === 0) return "";
  if (run.started?.method === "METHOD_BRANCH_AND_BOUND") {
    plot.dot(run.path[chosen], "warning", 7);
    return "The orange dot is where the search is at the chosen pivot.";
  }

  const before = startOf(run, lines);
  const path = [...before, ...run.path.slice(0, Math.max(chosen + 1, 2000))];
  const done = path.slice(0, before.length + chosen + 1);
  plot.line(path.slice(done.length - 1), "path ahead");
  plot.line(done.slice(-2000), "path");
  done.slice(-50).forEach((point, k, all) => plot.dot(point, "warning", k === all.length - 1 ? 7 : 4.5));
  const places = new Set(path.filter(([x]) => Number.isFinite(x)).map((point) => plot.outline([point])));
  return places.size > 1 ? "The thick line is the path of the pivots." : "";
}

/**
 * Returns what it has drawn, in words.
 * @param {Plot} plot
 * @param {Run} run
 */
function drawMove(plot, { move, path, result }) {
  const from = path.at(-1);
  if (!move || !from?.every(Number.isFinite) || result?.variables.length !== 2) return "";
  const [x, y] = result.variables.map(Number);
  plot.line([from, [x, y]], "move");
  return "The dotted line is the last step, which is no pivot.";
}

/**
 * Returns what it has drawn, in words, if that needs any.
 * @param {Plot} plot
 * @param {Result} result
 */
function drawResult(plot, { variables, ray, message }) {
  if (variables.length !== 2) return "";
  const [[x, y], [dx, dy]] = [variables.map(Number), ray.map(Number)];
  const [width, height] = [plot.frame.x, plot.frame.y].map(([low, high]) => high - low);
  if (ray.length) {
    const reach = message.includes("ends after one step") ? 1 : 2 / Math.max(Math.abs(dx) / width, Math.abs(dy) / height);
    plot.line(
      [
        [x, y],
        [x + reach * dx, y + reach * dy],
      ],
      "path ray",
    );
    plot.dot([x, y], "warning", 7);
    return "The dashed line is the ray.";
  }

  // Enough digits to place the point within the window.
  const text = (/** @type {number} */ value, /** @type {number} */ span) =>
    number(value, Math.min(16, 5 + Math.max(0, Math.ceil(Math.log10(Math.abs(value) / span)))));
  plot.dot([x, y], "good", 7);
  plot.label([x, y], `(${text(x, width)}, ${text(y, height)})`, 18, "strong");
  return "";
}

/**
 * @param {Report | undefined} report
 * @param {Run | undefined} run A solve of the same model.
 * @param {number} chosen The pivot in view.
 */
export function showPlane(report, run, chosen) {
  const plane = report?.plane;
  part("plane").hidden = !plane;
  if (!plane) return;
  const shapes = known.get(plane) ?? shapesOf(plane);
  known.set(plane, shapes);
  const [{ corners, isSolid, levels }, [left, bottom, right, top], [xTitle, yTitle]] = [
    shapes,
    plane.window,
    plane.variables.map(printable),
  ];
  const plot = new Plot(canvas, { x: [left, right], y: [bottom, top], height: Math.min(330, 0.85 * canvas.clientWidth), xTitle, yTitle });
  const outline = corners.length ? `${plot.outline(corners)}Z` : "";
  canvas.append(svg("clipPath", { id: "plane-region" }, [svg("path", { d: outline })]));
  plot.inside.append(svg("path", { class: "region", d: outline }));
  /** @type {Pair[]} */
  const labelled = [];
  for (const { value, pieces, middle } of levels) {
    const d = pieces.map((piece) => plot.outline(piece)).join("");
    plot.inside.append(svg("path", { class: "level", d, ...(isSolid ? { "clip-path": "url(#plane-region)" } : {}) }));
    const words = number(value, 10);
    if (
      !middle ||
      labelled.some(
        ([x, y]) => Math.abs(plot.x(x) - plot.x(middle[0])) < 7 * words.length + 4 && Math.abs(plot.y(y) - plot.y(middle[1])) < 13,
      )
    )
      continue;
    plot.label(middle, words, 7, "level");
    labelled.push(middle);
  }

  plane.lines.forEach((line) => drawLimit(plot, line, corners));
  if (report.witness) {
    const [a, between, b] = [report.witness.a, report.witness.between, report.witness.b].map(
      ({ variables: [x, y] }) => /** @type {Pair} */ ([x, y]),
    );
    plot.line([a, b], "segment");
    [a, between, b].forEach((point) => plot.dot(point, point === between ? "error" : ""));
    plot.label(a, "A", 14, "strong");
    plot.label(b, "B", 14, "strong");
  }

  const ofPath = run && drawPath(plot, run, plane.lines, chosen);
  const ofMove = run && chosen >= run.count - 1 && drawMove(plot, run);
  const ofResult = run?.result && chosen >= run.count - 1 && drawResult(plot, run.result);
  const sentences = [
    corners.length === 0 && "No point meets every limit.",
    corners.length > 0 && plane.relaxed && "The region is the continuous relaxation, so not all its points are feasible.",
    corners.some(([x, y]) => x === left || x === right || y === bottom || y === top) && "The region goes on beyond the picture.",
    levels.length > 0 && "Each thin blue line has one value of the objective.",
    report.witness && "The red line is the counterexample's.",
    ofPath,
    ofMove,
    ofResult,
  ];
  part("plane-caption").textContent = sentences.filter(Boolean).join(" ");
}
