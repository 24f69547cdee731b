// Chunks, in the form that `--chunks` takes.

/** @import {Coord} from "terrace-client" */

/**
 * @param {Coord[]} coords At least one.
 * @returns {string} The rectangle around them.
 */
export function rectText(coords) {
  const xs = coords.map((at) => at.x);
  const zs = coords.map((at) => at.z);
  return `${Math.min(...xs)},${Math.min(...zs)}:${Math.max(...xs)},${Math.max(...zs)}`;
}
