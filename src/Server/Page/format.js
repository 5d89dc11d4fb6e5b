// Numbers and names as the command prints them, whatever the browser's locale.

/**
 * @param {number} value NaN is empty.
 * @param {number} digits
 */
export function number(value, digits = 7) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : value > 0 ? "inf" : "-inf";
  return String(Number(value.toPrecision(digits))).replace("e+", "e");
}

/** @param {number} whole */
export const count = (whole) => whole.toLocaleString("en-US");

/**
 * Control characters and direction marks as escapes, so that a name cannot reorder the text round it.
 * @param {string} text
 */
export const printable = (text) =>
  text.replace(/[\p{Cc}\u2028-\u202E\u2066-\u2069]/gu, (c) => `\\u${c.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`);

/**
 * `METHOD_SWIFT_1` is `swift-1`.
 * @param {string} method
 */
export const methodName = (method) => method.slice("METHOD_".length).toLowerCase().replaceAll("_", "-");

/**
 * An apostrophe keeps a spreadsheet from running the text, wherever one might start a cell.
 * @param {string | number} cell
 */
export function csvCell(cell) {
  if (typeof cell === "number") return number(cell, 17);
  const inert = cell.replace(/(?<=^|[;\t\r\n])(?=[ \u00A0"]*[-=+@＝＋－＠])/g, "'");
  return /[,;\t"\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
