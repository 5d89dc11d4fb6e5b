// Level lines of values on a square grid, by marching squares.

/** @import { Pair } from "./plot.js" */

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
      if (!heights.every(Number.isFinite)) continue;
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
