// Axes, and marks placed by their values. A plot is drawn at the size that it has on the page, so its text is never scaled.
import { svg } from "./dom.js";
import { number } from "./format.js";

/**
 * @typedef {[number, number]} Pair
 * @typedef {{x: Pair, y: Pair, height: number, xTitle: string, yTitle?: string, wholeX?: boolean}} Frame
 */

/**
 * Round values in a range: multiples of 1, 2 or 5 times a power of ten.
 * @param {Pair} range
 * @param {number} most
 * @param {number} finest
 */
export function ticks([low, high], most, finest = 0) {
  const rough = Math.max(finest, (high - low) / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.min(most + 1, Math.floor(high / step) - first + 1) }, (_, k) => (first + k) * step);
}

/**
 * A range with room round the finite values. Values that differ only by rounding count as one.
 * @param {number[]} values
 * @param {number} margin
 * @returns {Pair}
 */
export function rangeOf(values, margin = 0.08) {
  const finite = values.filter(Number.isFinite);
  const [low, high] = finite.length ? [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))] : [0, 0];
  const room = margin * (high - low > 1e-12 * Math.abs(high) ? high - low : Math.abs(high) || 1);
  return [low - room, high + room];
}

/** @param {number} value */
const tickText = (value) =>
  Math.abs(value) >= 1e4 && Math.abs(value) < 1e21 ? value.toLocaleString("en-US", { maximumSignificantDigits: 14 }) : number(value, 13);

export class Plot {
  /**
   * Clears the canvas and draws the axes.
   * @param {SVGSVGElement} canvas
   * @param {Frame} frame
   */
  constructor(canvas, frame) {
    const yTicks = ticks(frame.y, Math.max(3, Math.round(frame.height / 42)));
    this.canvas = canvas;
    this.frame = frame;
    this.left = 12 + 6.8 * Math.max(2, ...yTicks.map((tick) => tickText(tick).length));
    this.right = Math.max(this.left + 50, canvas.clientWidth - 14);
    this.top = frame.yTitle ? 22 : 8;
    this.bottom = frame.height - 36;
    /** Marks in here are cut off at the axes. */
    this.inside = svg("g", { "clip-path": `url(#${canvas.id}-area)` });
    const area = svg("rect", { x: this.left, y: this.top, width: this.width, height: this.bottom - this.top });
    canvas.setAttribute("height", String(frame.height));
    canvas.replaceChildren(svg("clipPath", { id: `${canvas.id}-area` }, [area]));
    for (const tick of yTicks) {
      canvas.append(svg("path", { class: "grid", d: `M${this.left} ${Math.round(this.y(tick)) + 0.5}H${this.right}` }));
      this.text(this.left - 6, this.y(tick) + 4, tickText(tick), "end");
    }

    const spacing = Math.max(70, ...ticks(frame.x, 8).map((tick) => 7.5 * tickText(tick).length + 12));
    for (const tick of ticks(frame.x, Math.max(2, Math.floor(this.width / spacing)), frame.wholeX ? 1 : 0)) {
      canvas.append(svg("path", { class: "grid", d: `M${Math.round(this.x(tick)) + 0.5} ${this.bottom}v4` }));
      this.text(
        this.x(tick),
        this.bottom + 16,
        tickText(tick),
        this.x(tick) > this.right - 12 && tickText(tick).length > 3 ? "end" : "middle",
      );
    }

    canvas.append(svg("path", { class: "grid", d: `M${this.left} ${this.bottom + 0.5}H${this.right}` }), this.inside);
    this.text((this.left + this.right) / 2, frame.height - 4, frame.xTitle, "middle");
    if (frame.yTitle) this.text(0, 11, frame.yTitle, "start");
  }

  get width() {
    return this.right - this.left;
  }

  /** @param {number} value */
  x(value) {
    const [low, high] = this.frame.x;
    return this.left + ((value - low) / (high - low)) * this.width;
  }

  /** @param {number} value */
  y(value) {
    const [low, high] = this.frame.y;
    return Math.max(-1e5, Math.min(1e5, this.bottom - ((value - low) / (high - low)) * (this.bottom - this.top)));
  }

  /**
   * The outline through the points. One without a value breaks it.
   * @param {Pair[]} points
   */
  outline(points) {
    return points
      .map(([x, y], k) =>
        Number.isFinite(y) ? `${Number.isFinite(points[k - 1]?.[1]) ? "L" : "M"}${this.x(x).toFixed(1)} ${this.y(y).toFixed(1)}` : "",
      )
      .join("");
  }

  /**
   * @param {Pair[]} points
   * @param {string} kind
   */
  line(points, kind) {
    return this.inside.appendChild(svg("path", { class: kind, d: this.outline(points) }));
  }

  /**
   * @param {Pair} point
   * @param {string} kind
   * @param {number} radius
   */
  dot([x, y], kind = "", radius = 4.5) {
    const [cx, cy] = [this.x(x), this.y(y)];
    const isInView = cx >= this.left - 1 && cx <= this.right + 1 && cy >= this.top - 1 && cy <= this.bottom + 1;
    return isInView ? this.canvas.appendChild(svg("circle", { class: kind, cx, cy, r: radius })) : undefined;
  }

  /**
   * Text beside a point, kept within the axes.
   * @param {Pair} point
   * @param {string} words
   * @param {number} rise In pixels.
   * @param {string} kind
   */
  label([x, y], words, rise, kind = "") {
    const half = 3.3 * words.length;
    const across = Math.max(this.left + half, Math.min(this.right - half, this.x(x)));
    this.text(across, Math.max(this.top + 10, Math.min(this.bottom - 4, this.y(y) + 4 - rise)), words, "middle", kind);
  }

  /**
   * @param {number} x In pixels.
   * @param {number} y
   * @param {string} words
   * @param {"start" | "middle" | "end"} anchor
   * @param {string} kind
   */
  text(x, y, words, anchor, kind = "") {
    this.canvas.append(svg("text", { x, y, "text-anchor": anchor, class: kind }, [words]));
  }
}
