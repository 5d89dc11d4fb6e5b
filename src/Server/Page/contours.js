// Level lines of values on a square grid, by marching squares.

/** @import { Pair } from "./plot.js" */

/**
 * Across a pole, the values jump against their slope on both sides. The jump passes every level, and is on none.
 * @param {number[]} grid
 * @param {number} from The start of one edge of a cell.
 * @param {number} stride The way to its end.
 * @param {number} place How far along its row or column the edge starts.
 * @param {number} size
 */
function isPole(grid, from, stride, place, size) {
  const slope = (/** @type {number} */ k) => grid[from + (k + 1) * stride] - grid[from + k * stride];
  return place > 0 && place + 2 < size && slope(-1) * slope(0) < 0 && slope(1) * slope(0) < 0;
}

/**
 * The pieces of one level line, in the window's own units.
 * @param {number[]} grid Row by row from the bottom.
 * @param {number[]} window Left, bottom, right and top.
 * @param {number} level
 * @returns {Pair[][]}
 */
export function levelLine(grid, window, level) {
  const size = Math.sqrt(grid.length);
  const pieces = [];
  for (let row = 0; row + 1 < size; row++) {
    for (let column = 0; column + 1 < size; column++) {
      const corners = [
        [column, row],
        [column + 1, row],
        [column + 1, row + 1],
        [column, row + 1],
      ];
      const heights = corners.map(([x, y]) => grid[y * size + x] - level);
      const cell = row * size + column;
      const hasPole =
        [0, size].some((up) => isPole(grid, cell + up, 1, column, size)) || [0, 1].some((on) => isPole(grid, cell + on, size, row, size));
      if (hasPole || !heights.every(Number.isFinite)) continue;
      const crossings = corners.flatMap(([x, y], k) => {
        const [here, there, [nextX, nextY]] = [heights[k], heights[(k + 1) % 4], corners[(k + 1) % 4]];
        const share = here / (here - there);
        return here < 0 === there < 0 ? [] : [gridPoint(window, size, x + share * (nextX - x), y + share * (nextY - y))];
      });
      for (let k = 0; k < crossings.length; k += 2) pieces.push(crossings.slice(k, k + 2));
    }
  }

  return pieces;
}

/**
 * @param {number[]} window
 * @param {number} size
 * @param {number} column
 * @param {number} row
 * @returns {Pair}
 */
export const gridPoint = ([left, bottom, right, top], size, column, row) => [
  left + ((right - left) * column) / (size - 1),
  bottom + ((top - bottom) * row) / (size - 1),
];
