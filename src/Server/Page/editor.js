// The model's text, with its colours and the marks of its mistakes.
import { button, find, html, part, prose } from "./dom.js";
import { printable } from "./format.js";
import { kindsOf } from "./highlight.js";

/** @import { Diagnostic } from "./service.js" */

/** A longer text, such as a large MPS file, is shown plain, because colouring it would slow the typing. */
const LONGEST_COLOURED = 60_000;

const source = find("source", HTMLTextAreaElement);
const lines = part("lines");

/** @type {Diagnostic[]} */
let marks = [];

/** What each line was last drawn from. @type {string[]} */
let drawn = [];

/** @param {Diagnostic} diagnostic */
const toneOf = (diagnostic) => (diagnostic.severity === "SEVERITY_ERROR" ? "error" : "warning");

/**
 * @param {string} text
 * @param {Diagnostic[]} own
 */
function lineOf(text, own) {
  // A missing semicolon is marked just past the end.
  const line = own.some((mark) => mark.column > text.length) ? `${text} ` : text;
  const kinds = kindsOf(line);
  for (const mark of own) {
    for (let at = mark.column - 1; at < Math.min(line.length, mark.column - 1 + Math.max(1, mark.length)); at++)
      kinds[at] += ` ${toneOf(mark)}`;
  }

  const row = html("div");
  for (let start = 0, end = 1; start < line.length; end++) {
    if (kinds[end] === kinds[start]) continue;
    row.append(kinds[start] ? html("span", { class: kinds[start] }, [line.slice(start, end)]) : line.slice(start, end));
    start = end;
  }

  return row;
}

function draw() {
  const isPlain = source.classList.toggle("plain", source.value.length > LONGEST_COLOURED);
  const texts = isPlain ? [] : source.value.split("\n");
  drawn = texts.map((text, k) => {
    const own = marks.filter((mark) => mark.line === k + 1);
    const state = JSON.stringify([text, own]);
    if (k >= drawn.length) lines.append(lineOf(text, own));
    else if (state !== drawn[k]) lines.children[k].replaceWith(lineOf(text, own));
    return state;
  });
  while (lines.children.length > texts.length) lines.lastChild?.remove();
}

export const text = () => source.value;

/** @param {string} model */
export function setText(model) {
  // Leaving the page empties the box's undo history, which would otherwise paste one model into another.
  source.remove();
  source.value = model;
  lines.after(source);
  marks = [];
  draw();
}

/** @param {() => void} listener */
export function onEdit(listener) {
  source.addEventListener("input", () => {
    marks = [];
    draw();
    listener();
  });
}

/**
 * Selects a place, counted from 1.
 * @param {number} line
 * @param {number} column
 * @param {number} length
 */
export function goTo(line, column = 1, length = 0) {
  const start = source.value.split("\n", line - 1).reduce((sum, before) => sum + before.length + 1, column - 1);
  source.focus({ preventScroll: true });
  source.setSelectionRange(start, start + length);
  lines.children[line - 1]?.scrollIntoView({ block: "nearest" });
}

/**
 * @param {Diagnostic[]} diagnostics
 * @param {string} path The model's name in them.
 */
export function showDiagnostics(diagnostics, path) {
  marks = diagnostics.filter((diagnostic) => diagnostic.file === path);
  draw();
  const items = diagnostics.map((diagnostic) => {
    const { file, line, column, length, code, message } = diagnostic;
    const isSetting = file.startsWith("--set");
    const place = file === path ? `Line ${line}` : isSetting ? "Settings" : `${printable(file)}, row ${line}, column ${column}`;
    const words = [
      html("strong", {}, [`${place}:`]),
      ...prose(message),
      html("span", { class: "quiet" }, [` ${toneOf(diagnostic)} ${code}`]),
    ];
    const visit = () => (file === path ? goTo(line, column, length) : part(isSetting ? "settings" : "choose").focus());
    return html("li", { class: toneOf(diagnostic) }, [button({}, words, visit)]);
  });
  part("diagnostics").replaceChildren(...items);
}
