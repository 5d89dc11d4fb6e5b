// The verdict in plain words, and the plot of a counterexample.
import { find, part, prose } from "./dom.js";
import { number } from "./format.js";
import { Plot, rangeOf } from "./plot.js";

/**
 * @import { Profile, Report, Witness } from "./service.js"
 * @import { Pair } from "./plot.js"
 */

/** @type {Record<string, string>} */
const PROMISES = {
  MODEL_CLASS_PSEUDOLINEAR: "The objective never turns round along a straight line, so the simplex ends at the best point of all.",
  MODEL_CLASS_RATIO_SUM: "This is a sum of ratios. Plm searches for its best point, and for a bound that proves it.",
  MODEL_CLASS_FIXED_CHARGE: "This is a model of fixed charges. Plm searches for its best point, and says how far from proven that is.",
  MODEL_CLASS_ALLOCATION: "This is an allocation with diminishing returns. Plm finds its best point, with prices that prove it.",
};

/**
 * @param {Report} report
 * @returns {[tone: string, title: string, text: string]}
 */
function wordsFor(report) {
  const errors = report.diagnostics.filter((diagnostic) => diagnostic.severity === "SEVERITY_ERROR");
  if (report.verdict === "VERDICT_PROVEN" && errors.length === 0) return ["good", "Proven", PROMISES[report.modelClass]];
  if (errors.length === 0)
    return ["warning", "Waiting for data", "The model's shape is right. Add its data files or settings to finish the check."];
  if (errors.some((error) => error.code === "PLM4003")) {
    return ["error", "Refused: a denominator passes through zero", "The ratio has no value there, and no limit beside it."];
  }

  if (report.witness) {
    return [
      "error",
      "Refused: the objective has a bump",
      "It turns round along a straight line, so the simplex could stop short of the best point.",
    ];
  }

  const missing = errors.some((error) => error.code === "PLM3001" && error.message.includes("not found"));
  return errors.some((error) => error.message === report.reason)
    ? ["error", "Refused: Plm cannot vouch for this model", "The error under the model says what stands in the way."]
    : [
        "error",
        errors.length === 1 ? "There is a mistake" : `There are ${errors.length} mistakes`,
        `${missing ? "Drop its data files on the page. " : ""}See under the model.`,
      ];
}

/**
 * @param {string} name The banner's id.
 * @param {string} tone
 * @param {string} title
 * @param {string} text
 */
export function showBanner(name, tone, title, text) {
  part(name).className = `card banner ${tone}`;
  if (part(`${name}-title`).textContent !== title) part(`${name}-title`).textContent = title;
  part(`${name}-text`).replaceChildren(...prose(text));
}

/**
 * The stretch to show. If the rest of the segment would flatten the bump, it ends a little past the bump.
 * @param {Pair[]} curve
 * @param {number} level The value at the end that is nearer to the bump's.
 * @param {Pair} bump
 */
function stretchOf(curve, level, bump) {
  const depth = Math.abs(bump[1] - level);
  const ordered = Math.abs(curve[0][1] - level) < Math.abs(curve[curve.length - 1][1] - level) ? curve : curve.toReversed();
  if (depth > 0.07 * Math.abs(ordered[ordered.length - 1][1] - level)) return curve;
  const past = ordered.findIndex(([share]) => share === bump[0]);
  const end = ordered.findIndex(([, value], k) => k > past && Math.abs(value - level) > 3 * depth);
  return end < 0 ? curve : ordered.slice(0, end + 1).sort((first, second) => first[0] - second[0]);
}

/**
 * Without a profile the witness is of a denominator, which is affine and so a straight line.
 * @param {Witness} witness
 * @param {Profile | undefined} profile
 */
function drawWitness(witness, profile) {
  const [a, between, b] = [witness.a, witness.between, witness.b].map((point) => Number(point.value));
  /** @type {Pair[]} */
  const points = [
    [0, a],
    [profile?.betweenShare ?? a / (a - b), between],
    [1, b],
  ];
  const isPeak = between > a;
  const level = !profile ? 0 : isPeak ? Math.max(a, b) : Math.min(a, b);
  const curve = profile
    ? stretchOf(
        profile.shares.map((share, k) => [share, Number(profile.values[k])]),
        level,
        points[1],
      )
    : points;
  const [from, to] = [curve[0][0], curve[curve.length - 1][0]];
  const shown = points.filter(([share]) => share >= from && share <= to);

  // Near a pole the curve would dwarf the three points.
  const [least, most] = rangeOf(
    shown.map(([, value]) => value),
    4,
  );
  const plot = new Plot(find("witness-plot", SVGSVGElement), {
    x: rangeOf([from, to], 0.03),
    y: rangeOf(
      curve.map(([, value]) => Math.max(least, Math.min(most, value))),
      0.16,
    ),
    height: 250,
    xTitle: "share of the way from A to B",
    yTitle: profile ? "objective" : "denominator",
  });
  if (profile)
    plot.line(
      [
        [from, level],
        ...curve.map(([share, value]) => /** @type {Pair} */ ([share, (isPeak ? Math.max : Math.min)(value, level)])),
        [to, level],
      ],
      "bump",
    );
  plot.line(
    [
      [from, level],
      [to, level],
    ],
    "guide",
  );
  plot.line(curve, "objective");
  const digits = [4, 7, 10, 13].find((count) => number(between, count) !== number(level, count)) ?? 16;
  for (const point of shown) {
    const k = points.indexOf(point);
    plot.dot(point, k === 1 ? "error" : "");
    plot.label(point, `${["A: ", "", "B: "][k]}${number(point[1], profile ? digits + 1 : 5)}`, (k === 1) === isPeak ? 14 : -14, "strong");
  }

  part("witness-caption").textContent = !profile
    ? "A and B are feasible, and the denominator is zero on the line between them."
    : `A and B are feasible, and so is the line between them. The shaded stretch is ${isPeak ? "above" : "below"} both ends, which a ` +
      `pseudolinear objective never is.${to - from < 1 ? " The plot shows only the part of the line near the bump." : ""}`;
}

/** @param {Report | undefined} report */
export function showWitness(report) {
  const witness = report?.profile || report?.diagnostics.some((diagnostic) => diagnostic.code === "PLM4003") ? report.witness : undefined;
  part("witness").hidden = !witness;
  if (witness) drawWitness(witness, report?.profile);
}

/** @param {Report} report */
export function showVerdict(report) {
  const [tone, title, text] = wordsFor(report);
  showBanner("verdict", tone, title, text);
  part("verdict-reason").replaceChildren(...(tone === "error" ? [] : prose(report.reason)));
}
