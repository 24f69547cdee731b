// The height of one chunk's ground at any point, fast enough to lay many outlines on it per frame.
import { readFace } from "./wire.js";

/** @import {Chunk} from "./wire.js" */

// Faces are sorted into this many cells a side.
const CELLS = 32;

export class ChunkHeights {
  /** @type {number[][]} */ #cells = [];
  #min = [Infinity, Infinity, Infinity];
  #max = [-Infinity, -Infinity, -Infinity];
  #chunk;

  /** @param {Chunk} chunk */
  constructor(chunk) {
    this.#chunk = chunk;
    const { positions, indices, faces } = chunk;
    positions.forEach((value, i) => {
      this.#min[i % 3] = Math.min(this.#min[i % 3], value);
      this.#max[i % 3] = Math.max(this.#max[i % 3], value + 1);
    });
    /** @type {(face: number, axis: number) => number[]} */
    const span = (face, axis) => {
      const cells = [0, 1, 2].map((k) =>
        this.#cell(positions[3 * indices[3 * face + k] + axis], axis),
      );
      return [Math.min(...cells), Math.max(...cells)];
    };
    faces.forEach((bits, face) => {
      if (readFace(bits).wall) return;
      const [west, east] = span(face, 0);
      const [north, south] = span(face, 2);
      for (let row = north; row <= south; ++row) {
        for (let column = west; column <= east; ++column) {
          (this.#cells[row * CELLS + column] ??= []).push(face);
        }
      }
    });
  }

  /** @type {(value: number, axis: number) => number} */
  #cell = (value, axis) =>
    Math.floor((CELLS * (value - this.#min[axis])) / (this.#max[axis] - this.#min[axis]));

  /**
   * All three are in the steps of `Chunk.positions`.
   * @param {number} x
   * @param {number} z
   * @returns {number | undefined} Nothing where the chunk has no face.
   */
  at(x, z) {
    const { positions: p, indices } = this.#chunk;
    for (const face of this.#cells[this.#cell(z, 2) * CELLS + this.#cell(x, 0)] ?? []) {
      const a = 3 * indices[3 * face];
      const b = 3 * indices[3 * face + 1];
      const c = 3 * indices[3 * face + 2];
      // Barycentric weights, which are all positive inside a face that looks up.
      const u = (p[c] - x) * (p[b + 2] - z) - (p[b] - x) * (p[c + 2] - z);
      const v = (p[a] - x) * (p[c + 2] - z) - (p[c] - x) * (p[a + 2] - z);
      const w = (p[b] - x) * (p[a + 2] - z) - (p[a] - x) * (p[b + 2] - z);
      if (u >= 0 && v >= 0 && w >= 0 && u + v + w > 0) {
        return (u * p[a + 1] + v * p[b + 1] + w * p[c + 1]) / (u + v + w);
      }
    }
    return undefined;
  }
}
