// A table of any length. Only the rows in view exist.
import { button, html } from "./dom.js";

/** As `--row` in page.css. */
const ROW_HEIGHT = 28;
const ROWS_IN_VIEW = 10;

/** Browsers limit an element's height, so past this a pixel of scrolling is more than a pixel of rows. */
const TALLEST = 8_000_000;

/**
 * @typedef {{heading: string, isNumber: boolean, characters: number}} Column
 * @typedef {{onSort?: (column: number) => void, onChoose?: (row: number) => void}} Actions
 */

/**
 * The width of a column of names. Letters are narrower than digits, and very long names are cut short.
 * @param {string[]} names
 */
export const widthOf = (names) =>
  0.85 *
  Math.min(
    40,
    names.reduce((longest, name) => Math.max(longest, name.length), 0),
  );

export class Table {
  #head = html("tr", { "aria-rowindex": 1 });
  #body = html("tbody");
  #table = html("table", {}, [html("thead", {}, [this.#head]), this.#body]);
  #spacer = html("div");
  #count = 0;
  #chosen = -1;
  #viewport;
  #actions;

  /** @type {Column[]} */
  #columns = [];

  /** @type {(row: number) => string[]} */
  #cellsOf = () => [];

  /**
   * @param {HTMLElement} viewport
   * @param {Actions} actions
   */
  constructor(viewport, actions) {
    this.#viewport = viewport;
    this.#actions = actions;
    viewport.append(this.#table, this.#spacer);
    viewport.addEventListener("scroll", () => this.#draw(), { passive: true });
    this.#body.addEventListener("click", ({ target }) => {
      const row = target instanceof Element ? target.closest("tr") : null;
      if (row) actions.onChoose?.(Number(row.getAttribute("aria-rowindex")) - 2);
    });
  }

  get #hiddenRows() {
    return Math.max(0, this.#count - ROWS_IN_VIEW);
  }

  get #pixelsPerRow() {
    return Math.min(ROW_HEIGHT, TALLEST / this.#hiddenRows);
  }

  /** With the end in view, the last rows are shown whatever the rounding. */
  get #first() {
    const { scrollTop, scrollHeight, clientHeight } = this.#viewport;
    const isAtEnd = scrollTop > 0 && scrollTop >= scrollHeight - clientHeight - 1;
    return isAtEnd ? this.#hiddenRows : Math.min(this.#hiddenRows, Math.round(scrollTop / this.#pixelsPerRow));
  }

  /** @param {Column[]} columns */
  setColumns(columns) {
    const { onSort } = this.#actions;
    this.#columns = columns;
    this.#viewport.scrollTop = 0;
    const widths = columns.map(({ heading, characters }) => Math.max(heading.length + 1, characters) + 2.5);
    const headings = columns.map(({ heading, isNumber }, k) => {
      const cell = html("th", { scope: "col", class: isNumber ? "number" : "" }, [
        onSort ? button({}, [heading], () => onSort(k)) : heading,
      ]);
      cell.style.width = `${isNumber ? 0.62 * widths[k] : Math.min(0.62 * widths[k], (0.42 * innerWidth) / 13)}em`;
      return cell;
    });
    this.#head.replaceChildren(...headings);
  }

  /**
   * @param {number} column
   * @param {"ascending" | "descending" | "none"} order
   */
  markSorted(column, order) {
    [...this.#head.children].forEach((heading, k) => heading.setAttribute("aria-sort", k === column ? order : "none"));
    this.#viewport.scrollTop = 0;
  }

  /**
   * @param {number} count
   * @param {(row: number) => string[]} cellsOf
   * @param {number} chosen A row to mark. If it is another than before, it is brought into view.
   */
  show(count, cellsOf, chosen = -1) {
    const hasMoved = chosen >= 0 && chosen !== this.#chosen;
    [this.#count, this.#cellsOf, this.#chosen] = [count, cellsOf, chosen];
    this.#table.setAttribute("aria-rowcount", String(count + 1));
    this.#spacer.style.height = `${this.#hiddenRows * this.#pixelsPerRow}px`;
    this.#draw();
    if (!hasMoved || (chosen >= this.#first && chosen < this.#first + ROWS_IN_VIEW)) return;
    this.#viewport.scrollTop = (chosen - ROWS_IN_VIEW / 2) * this.#pixelsPerRow;
    this.#draw();
  }

  #draw() {
    const first = this.#first;
    const rows = Array.from({ length: Math.min(ROWS_IN_VIEW, this.#count) }, (_, k) => {
      const cells = this.#cellsOf(first + k).map((text, column) =>
        html("td", this.#columns[column].isNumber ? { class: "number" } : { title: text }, [text]),
      );
      return html("tr", { "aria-rowindex": first + k + 2, "aria-current": String(first + k === this.#chosen) }, cells);
    });
    this.#body.replaceChildren(...rows);
  }
}
