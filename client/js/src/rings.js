// Chooses the chunks around a player: ordinary ones near by, and ever coarser ones farther out.
//
// They are the leaves of a quadtree. A chunk is split if the player is within a distance that grows by
// the chunk's diagonal from each lod to the next, so neighbours differ by at most one lod. Lengths
// count in ordinary chunks.
import { chunkKey } from "./chunk.js";
import { atLod } from "./header.js";

/** @import {Coord, Rect} from "./header.js" */
/** @typedef {{key: string, coord: Coord, lod: number}} Square */

const MOST_LOD = 8;
// A player who goes back and forth by less than this fetches nothing twice.
const SLACK = 0.5;

/** @type {(a: Rect, b: Rect) => boolean} */
export const meet = (a, b) =>
  a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.z <= b.max.z && b.min.z <= a.max.z;

/**
 * @param {Square} square
 * @param {number} margin
 * @returns {Rect} The ordinary chunks that it covers.
 */
export function covered({ coord: { x, z }, lod }, margin = 0) {
  return {
    min: { x: (x << lod) - margin, z: (z << lod) - margin },
    max: { x: ((x + 1) << lod) - 1 + margin, z: ((z + 1) << lod) - 1 + margin },
  };
}

export class Rings {
  /** @type {Set<string>} */ #split = new Set();

  /**
   * @param {Coord} player
   * @param {number} radius
   * @param {number} far At least the radius.
   * @param {Rect} bounds
   * @param {(key: string) => boolean} isHeld
   * @returns {Square[]} The nearest first.
   */
  lay({ x, z }, radius, far, bounds, isHeld) {
    const wasSplit = this.#split;
    this.#split = new Set();
    /** @type {(Square & {gap: number})[]} */
    const leaves = [];
    /** @type {(coord: Coord, lod: number) => void} */
    const visit = (coord, lod) => {
      const square = { key: chunkKey(coord, lod), coord, lod };
      const { min, max } = covered(square);
      const gap = Math.hypot(Math.max(min.x - x, x - max.x - 1, 0), Math.max(min.z - z, z - max.z - 1, 0));
      if (gap > far + SLACK || !meet({ min, max }, bounds)) return;
      const reach = radius + Math.SQRT2 * (2 ** lod - 2) + (wasSplit.has(square.key) ? SLACK : 0);
      if (lod > 0 && gap <= reach) {
        this.#split.add(square.key);
        for (let k = 0; k < 4; ++k) visit({ x: 2 * coord.x + (k & 1), z: 2 * coord.z + (k >> 1) }, lod - 1);
      } else if (gap <= far || isHeld(square.key)) {
        leaves.push({ ...square, gap });
      }
    };
    /** @type {(by: number) => Coord} */
    const corner = (by) => ({ x: Math.floor(x + by), z: Math.floor(z + by) });
    const { min, max } = atLod({ min: corner(-far - SLACK), max: corner(far + SLACK) }, MOST_LOD);
    for (let j = min.z; j <= max.z; ++j) {
      for (let i = min.x; i <= max.x; ++i) visit({ x: i, z: j }, MOST_LOD);
    }
    return leaves.sort((a, b) => a.gap - b.gap);
  }
}
